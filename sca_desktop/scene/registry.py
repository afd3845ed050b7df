"""Registries: which class each `type` of a scene file stands for, and the plug-ins that add to them."""

import importlib
import logging
import multiprocessing
import re
import threading
from collections.abc import Iterator, Mapping
from importlib.metadata import EntryPoint, entry_points
from typing import Any

log = logging.getLogger(__name__)


def is_built_in(kind: type) -> bool:
    """Whether a class is the product's own, and not a plug-in's or a script's."""
    return kind.__module__.startswith("sca_desktop.")


class Registry(Mapping[str, Any]):
    """The classes of one family, such as the elements, by their `type`.

    The built-in ones come from importing `package`, and others from the entry points of `group`. Both are
    loaded at the first look-up, so that importing stays quick and a plug-in can import the product.
    """

    def __init__(self, family: str, package: str, group: str = "") -> None:
        self.family = family
        self.group = group
        self._package = package
        self._classes: dict[str, Any] = {}
        self._failures: list[str] = []
        self._loading = threading.RLock()
        self._begun = self._loaded = False

    # Pydantic hashes and compares the annotations that hold a registry, which must not load it.
    __hash__ = object.__hash__
    __eq__ = object.__eq__

    def __getitem__(self, name: str) -> Any:
        self._load()
        return self._classes[name]

    def __iter__(self) -> Iterator[str]:
        self._load()
        return iter(tuple(self._classes))

    def __len__(self) -> int:
        self._load()
        return len(self._classes)

    @property
    def failures(self) -> tuple[str, ...]:
        """A sentence on each plug-in that could not be loaded."""
        self._load()
        return tuple(self._failures)

    def add(self, name: str, kind: type) -> None:
        """Enters a class under `name`. Raises `ValueError` if the name is unusable or taken."""
        if not is_built_in(kind):
            importlib.import_module(self._package)  # The built-in classes have the first claim.
        if not re.fullmatch(r"[a-z][a-z0-9_]*", name):
            raise ValueError(
                f'{kind.__name__} needs a type in lower case, such as `type: Literal["hill"] = "hill"`'
            )
        if (owner := self._classes.setdefault(name, kind)) is not kind:
            raise ValueError(
                f'{kind.__name__} cannot have the type "{name}", '
                f"which belongs to {owner.__module__}.{owner.__qualname__}"
            )

    def _load(self) -> None:
        if self._loaded:
            return
        # Other threads wait here. A plug-in that reads a scene as it loads passes, and sees what is there.
        with self._loading:
            if self._begun:
                return
            importlib.import_module(self._package)
            self._begun = True
            found = entry_points(group=self.group) if self.group else ()
            # In a fixed order, so that the same one of two rivals wins at every start.
            for entry in sorted(found, key=lambda entry: (entry.name, entry.value)):
                self._load_plugin(entry)
            self._loaded = True

    def _from_package(self, package: str) -> set[str]:
        return {name for name, kind in self._classes.items() if kind.__module__.partition(".")[0] == package}

    def _load_plugin(self, entry: EntryPoint) -> None:
        before, package = set(self._classes), re.split("[.:]", entry.value)[0].strip()
        try:
            entry.load()
            if set(self._classes) == before and not self._from_package(package):
                raise ValueError(f"{entry.module} registers no {self.family.lower()}")
        except (Exception, SystemExit) as error:
            for name in self._from_package(package) - before:
                del self._classes[name]
            origin = f"{entry.dist.name} {entry.dist.version}" if entry.dist else entry.value
            cause = " ".join(f"{type(error).__name__}: {error}".split())
            self._failures.append(f'the plug-in "{entry.name}" ({origin}) was not loaded: {cause}')
            if multiprocessing.parent_process() is None:  # A sweep's workers would each repeat it.
                log.warning("warning: %s", self._failures[-1])
