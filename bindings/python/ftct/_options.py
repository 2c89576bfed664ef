"""Settings by name, written as Python values."""

import os
import weakref
from collections.abc import Callable, Iterator, Mapping
from ctypes import byref, c_char_p, c_int, c_void_p
from functools import partial
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike

from ._axes import Axis, read_axes
from ._library import Array, FilePath, c, result_of, to_c

_REPEATABLE = {"corrupt", "lose", "param", "probe", "scheme"}


def _is_list(value: object) -> bool:
    return isinstance(value, (list, tuple, range)) or np.ndim(value) > 0  # type: ignore[arg-type]


def _text_of(value: Any) -> str:
    if isinstance(value, (bool, np.bool_)):
        return "on" if value else "off"
    if _is_list(value):
        return ",".join(map(_text_of, value))
    return os.fsdecode(value) if isinstance(value, os.PathLike) else str(value)


def _texts_of(name: str, value: Any) -> Iterator[str]:
    """What the flag would be given on a command line, each time that it stands there."""
    if name == "param" and isinstance(value, Mapping):
        yield from (f"{key}={_text_of(each)}" for key, each in value.items())
    elif not _is_list(value):
        yield _text_of(value)
    elif all(isinstance(each, (int, float, np.number)) for each in value) and len(value) > 0:
        yield ":".join(map(str, value)) if name == "domain" else _text_of(value)
    elif name == "domain":
        yield ",".join(text for each in value for text in _texts_of(name, each))
    elif name in _REPEATABLE:
        yield from map(_text_of, value)
    else:
        yield _text_of(value)


class Options:
    """The flags of `ftct run`, with underscores for dashes, over those of a parameter file."""

    def __init__(self, file: Optional[FilePath] = None, **options: object) -> None:
        self._handle: int = result_of(c.options_create, c_void_p)
        weakref.finalize(self, c.options_free, self._handle).atexit = False
        if file is not None:
            c.options_read(self._handle, to_c(file))
        self.set(**options)

    def _give(self, setter: Callable[..., object], options: Mapping[str, object]) -> None:
        for keyword, value in options.items():
            name = keyword.replace("_", "-")
            for text in _texts_of(name, value) if value is not None else ():
                setter(self._handle, to_c(name), to_c(text))

    def set(self, **options: object) -> None:
        """Sets options. A value of None leaves its option as it is."""
        self._give(c.options_set, options)

    def set_default(self, **options: object) -> None:
        """How a solver proposes its problem: any other choice comes first."""
        self._give(c.options_set_default, options)

    def get(self, name: str) -> Optional[str]:
        """The text that an option was last set to."""
        text = c.options_get(self._handle, to_c(name.replace("_", "-")))
        return None if text is None else os.fsdecode(text)

    def numbers(self, name: str, default: ArrayLike) -> Array:
        """A parameter of the solver, which must have as many numbers as its default."""
        numbers = np.array(default, np.float64, order="C", ndmin=1)
        c.options_numbers(self._handle, to_c(name), numbers.size, numbers)
        return numbers

    def number(self, name: str, default: float) -> float:
        """A parameter of the solver that is one number."""
        return float(self.numbers(name, default)[0])

    def text(self, name: str, default: str) -> str:
        """A parameter of the solver that is a text."""
        text = c_char_p(to_c(default))
        c.options_text(self._handle, to_c(name), byref(text))
        return os.fsdecode(text.value or b"")

    @property
    def dim(self) -> int:
        """The number of axes that the options imply so far."""
        return int(result_of(c.options_dim, c_int, self._handle))

    @property
    def axes(self) -> tuple[Axis, ...]:
        boundary = partial(result_of, c.options_boundary, c_int)
        return read_axes(c.options_axis, boundary, self._handle, self.dim)

    @property
    def fields(self) -> int:
        """The number of values at each point."""
        return int(c.options_fields(self._handle))
