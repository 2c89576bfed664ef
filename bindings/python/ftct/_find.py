"""Finding libftct, however this package was installed."""

import ctypes
import json
import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote, urlparse

_NAME = "libftct.so.0"
_PACKAGE = Path(__file__).resolve().parent


def _checkouts() -> Iterator[Path]:
    """The source tree that this package lies in, or that pip took it from."""
    yield _PACKAGE.parent / "../.."
    for record in _PACKAGE.parent.glob("ftct-*.dist-info/direct_url.json"):
        yield Path(unquote(urlparse(json.loads(record.read_text())["url"]).path), "../..")


def _directories() -> Iterator[Path]:
    """Those that may hold the library, the likeliest to match this package first."""
    pointer = _PACKAGE / "libdir.txt"  # from `make install`; relative, so that the prefix may move
    if pointer.exists():
        yield _PACKAGE / pointer.read_text().rstrip("\n")
    if shutil.which("pkg-config"):
        answer = subprocess.run(["pkg-config", "--variable=libdir", "ftct"], capture_output=True)
        if answer.returncode == 0:
            yield Path(os.fsdecode(answer.stdout.rstrip(b"\n")))
    program = shutil.which("ftct")
    prefixes = [Path(program).resolve().parent.parent] if program else []
    for prefix in [*prefixes, Path(sys.prefix)]:
        yield from (prefix / "lib", prefix / "lib64")
    for checkout in _checkouts():
        yield checkout / "build/.libs"


def load() -> ctypes.CDLL:
    """Raises ImportError, with the cure, if there is no library that loads."""
    found = (str(place / _NAME) for place in _directories() if (place / _NAME).exists())
    path = os.environ.get("FTCT_LIBRARY") or next(found, _NAME)
    try:
        return ctypes.CDLL(path)
    except OSError as error:
        raise ImportError(
            f"cannot load libftct: {error}; build it with ./bootstrap, and put the bin directory "
            f"of its installation in PATH, or set FTCT_LIBRARY to the path of {_NAME}") from None
