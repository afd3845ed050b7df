"""A cache for what is drawn. Each move of a drag makes a new element, and its outlines can be large."""

from collections.abc import Callable, Hashable
from functools import wraps
from typing import Any, TypeVar, cast
from weakref import WeakKeyDictionary

Cached = TypeVar("Cached", bound=Callable[..., Any])

_MOST_FOR_ONE_OWNER = 8


def weakly_cached(function: Cached) -> Cached:
    """Keeps each result for as long as the first argument lives. The result must not refer to that."""
    kept: WeakKeyDictionary[Any, dict[tuple[Hashable, ...], Any]] = WeakKeyDictionary()

    @wraps(function)
    def look_up(owner: Hashable, *rest: Hashable) -> Any:
        results = kept.setdefault(owner, {})
        if (result := results.get(rest)) is None:
            if len(results) >= _MOST_FOR_ONE_OWNER:
                results.clear()
            result = results[rest] = function(owner, *rest)
        return result

    return cast(Cached, look_up)
