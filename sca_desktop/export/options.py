"""The options of an export, as the command line and `export_scene` both give them. It loads no Qt."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, fields
from fractions import Fraction
from functools import partial
from typing import Any

from sca_desktop.analysis import Range
from sca_desktop.export.errors import ExportError
from sca_desktop.export.sizes import PictureSize, picture_size
from sca_desktop.export.web.stops import MOST_STOPS
from sca_desktop.render import PARTS
from sca_desktop.scene import MOST_PATHS, PROJECTIONS, VIEWS, ZOOMS, Choice, Number, Scope, Switch, nearest


@dataclass(frozen=True)
class ExportOptions:
    """What is to be exported, and how. docs/how-to/export.md says what each option means."""

    start: int = 0
    cycles: int | None = None
    time: float | str | None = None
    every: int | None = None
    seconds: Fraction | None = None
    fps: Fraction | None = None
    strip: int | None = None
    vary: Range | None = None
    table: str | None = None
    observables: bool = False
    size: PictureSize | None = None
    view: str | None = None
    paths: int | None = None
    projection: str | None = None
    fill: bool | None = None
    cut: bool | None = None
    camera: tuple[float, ...] = ()
    orbit: float = 0.0
    crop: tuple[tuple[float, float], ...] = ()
    hide: frozenset[str] = frozenset()
    theme: str = "dark"
    scale: str = "held"
    stops: int | None = None

    @classmethod
    def read(cls, given: Mapping[str, Any]) -> "ExportOptions":
        """From text as it is typed, or Python's values; None is the default. Raises `ExportError`."""
        values: dict[str, Any] = {}
        for name, value in given.items():
            if name not in _READERS:
                raise ExportError(name, f"unknown option; {nearest(name, _READERS)}")
            try:
                values |= {} if value is None else {name: _READERS[name](value)}
            except ExportError:
                raise
            except (TypeError, ValueError) as error:
                raise ExportError(name, str(error)) from None
        for one, other in ("time", "cycles"), ("seconds", "every"):
            if one in values and other in values:
                raise ExportError(one, f"cannot be given together with {other}")
        return cls(**values)


OPTION_NAMES = tuple(field.name for field in fields(ExportOptions))


def _fraction(lowest: float, value: Any) -> Fraction:
    top, _, bottom = str(value).partition("/")
    try:
        if (number := Fraction(float(top) / float(bottom or 1)).limit_denominator(1001)) >= lowest - 1e-12:
            return number
    except (ValueError, ArithmeticError):
        pass
    raise ValueError(f"must be a number of {lowest:g} or more, got {value!r}")


def _vary(value: Any) -> Range:
    if isinstance(value, Mapping) and len(value) == 1:
        return Range.of(*next(iter(value.items())))
    return value if isinstance(value, Range) else Range.read(str(value))


def _size(value: Any) -> PictureSize:
    return picture_size("x".join(map(str, value)) if isinstance(value, tuple | list) else str(value))


def _crop(value: Any) -> tuple[tuple[float, float], ...]:
    try:
        ranges = (part.split(":") for part in value.split(",")) if isinstance(value, str) else value
        return tuple((_CONSTANT(first), _CONSTANT(last)) for first, last in ranges)
    except (TypeError, ValueError):
        raise ValueError(f"must be ranges such as 0:199,50:149, got {value!r}") from None


def _camera(value: Any) -> tuple[float, ...]:
    numbers = tuple(map(_CONSTANT, value.split(",") if isinstance(value, str) else value))
    if len(numbers) not in (2, 3):
        raise ValueError(
            f"must be an azimuth, an elevation and perhaps a zoom, such as 30,20,1.5, got {value!r}"
        )
    for name, number, (low, high) in zip(
        ("elevation", "zoom"), numbers[1:], ((-90, 90), ZOOMS), strict=False
    ):
        if not low <= number <= high:
            raise ValueError(f"the {name} must be from {low:g} to {high:g}, got {number:g}")
    return numbers


def _parts(value: str | Iterable[str]) -> frozenset[str]:
    names = {
        name.strip().lower() for name in (value if isinstance(value, str) else ",".join(value)).split(",")
    }
    for name in sorted(names - {"all", "", *PARTS}):
        raise ValueError(f"unknown part {name!r}; {nearest(name, PARTS)}")
    return frozenset(PARTS if "all" in names else names - {""})


def _reader(kind: Number | Choice | Switch) -> Callable[[Any], Any]:
    return partial(kind.read, scope=Scope())


_CONSTANT = _reader(Number(formulas=False))
_READERS: dict[str, Callable[[Any], Any]] = {
    **dict.fromkeys(("start", "cycles"), _reader(Number(low=0, whole=True, formulas=False))),
    **dict.fromkeys(("every", "strip"), _reader(Number(low=1, whole=True, formulas=False))),
    "time": lambda value: value,  # Its unit is the scene's.
    "seconds": partial(_fraction, 0.01),
    "fps": partial(_fraction, 0.1),
    "vary": _vary,
    "table": _reader(Choice(("detectors", "screens", "paths"))),
    "observables": _reader(Switch()),
    "size": _size,
    "view": _reader(Choice(VIEWS)),
    "paths": _reader(Number(low=0, high=MOST_PATHS, whole=True, formulas=False)),
    "projection": _reader(Choice(PROJECTIONS)),
    **dict.fromkeys(("fill", "cut"), _reader(Switch())),
    "camera": _camera,
    "orbit": _CONSTANT,
    "crop": _crop,
    "hide": _parts,
    "theme": _reader(Choice(("dark", "light"))),
    "stops": _reader(Number(low=1, high=MOST_STOPS, whole=True, formulas=False)),
    "scale": _reader(Choice(("held", "following"))),
}
