"""The dynmesh package. The add-on's zip holds a copy, and type checkers read the one in src/python."""
from __future__ import annotations

import warnings
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, Callable, Iterator

if TYPE_CHECKING:
    import dynmesh
    from numpy.typing import NDArray

    Array = NDArray[Any]
else:
    from numpy import ndarray as Array

    from . import dynmesh

__all__ = ["Array", "FAILURES", "dynmesh", "reported_warnings", "warn"]

FAILURES = dynmesh.Error, OSError


def warn(message: str, owner: str = "") -> None:
    """`owner` is the object that it is about."""
    warnings.warn(dynmesh.DynmeshWarning(message, owner))


@contextmanager
def reported_warnings(report: Callable[[str], object]) -> Iterator[None]:
    """Reports each distinct warning of the block once, however many objects it is about."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", dynmesh.DynmeshWarning)
        yield
    owners: dict[str, set[str]] = {}
    for warning in caught:
        message, *owner = getattr(warning.message, "args")
        owners.setdefault(str(message), set()).update(filter(None, owner))
    for message, names in owners.items():
        more = f" and {len(names) - 1} more" if len(names) > 1 else ""
        report(f"{min(names)}{more}: {message}" if names else message)
