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


def warn(message: str) -> None:
    warnings.warn(message, dynmesh.DynmeshWarning)


@contextmanager
def reported_warnings(report: Callable[[str], object]) -> Iterator[None]:
    """Reports each distinct warning of the block once."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", dynmesh.DynmeshWarning)
        yield
    for message in dict.fromkeys(str(warning.message) for warning in caught):
        report(message)
