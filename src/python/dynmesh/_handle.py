"""Owns a player or an encoder of the C interface."""
from __future__ import annotations

import threading
import warnings
import weakref
from ctypes import byref, c_size_t, c_void_p
from typing import TYPE_CHECKING, Any, Sequence

import numpy as np

from ._errors import DynmeshWarning, UsageError
from ._library import WarningHandler, call, library, message_of

if TYPE_CHECKING:
    from numpy.typing import DTypeLike, NDArray

    # A function of dynmesh_options, and its arguments after the first.
    Option = tuple[Any, ...]


class Handle:
    def __init__(self, constructor: str, arguments: Sequence[object], options: Sequence[Option]) -> None:
        # ctypes lets other threads run during a call, and a handle takes one call at a time.
        self.lock = threading.RLock()
        self.pointer = c_void_p()
        self._kind = constructor.split("_")[0]
        self._arguments = arguments  # A player does not copy the bytes that it plays.
        messages: list[bytes] = []
        self._messages = messages
        self._on_warning = WarningHandler(lambda _, message: messages.append(message))
        settings = c_void_p()
        call("options_create", byref(settings))
        try:
            for function, *values in options:
                call(function, settings, *values)
            call("options_set_warning_handler", settings, self._on_warning, None)
            call(constructor, *arguments, settings, byref(self.pointer))
        finally:
            library.dynmesh_options_destroy(settings)
        self._destroy = weakref.finalize(self, getattr(library, f"dynmesh_{self._kind}_destroy"),
                                         self.pointer)
        self._warn()

    def close(self) -> None:
        with self.lock:
            self._destroy()

    @property
    def closed(self) -> bool:
        return not self._destroy.alive

    def call(self, name: str, *arguments: object) -> None:
        with self.lock:
            if self.closed:
                raise UsageError("the file is closed")
            call(f"{self._kind}_{name}", self.pointer, *arguments)
            self._warn()

    def array(self, name: str, dtype: DTypeLike, *arguments: object) -> NDArray[Any]:
        """What a function that gives an array gives, in one dimension."""
        count = c_size_t()
        self.call(name, *arguments, None, 0, byref(count))
        values = np.empty(count.value, dtype)
        self.call(name, *arguments, values.ctypes.data, values.size, None)
        return values

    def _warn(self) -> None:
        while self._messages:
            warnings.warn(message_of(self._messages.pop(0)), DynmeshWarning, stacklevel=4)
