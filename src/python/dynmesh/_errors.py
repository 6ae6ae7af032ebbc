"""An exception for each status of the C interface."""
from __future__ import annotations


class Error(Exception):
    """Any failure that dynmesh reports."""


class BadInputError(Error, ValueError):
    """A mesh or a frame is malformed, or does not suit the target."""


class DamagedError(Error):
    """The file is cut off or altered, or is no .dmc file."""


class NewerFormatError(Error):
    """The file needs a later release."""


class LimitError(Error):
    """More memory is needed than is allowed, or a count is too high."""


class FileError(Error, OSError):
    """A file cannot be read or written."""


class UsageError(Error, ValueError):
    """An argument is wrong, or calls are out of order."""


class DynmeshWarning(UserWarning):
    """Something was guessed, or not kept."""


BY_STATUS: dict[int, type[Error]] = {1: BadInputError, 2: DamagedError, 3: NewerFormatError, 4: LimitError,
                                     5: FileError, 6: UsageError}
