"""This process among the ranks of a job: agreeing on failures, and ending without a hang."""

import atexit
import contextlib
import os
import sys
from collections.abc import Callable, Iterator
from typing import Any, Optional

from ._callbacks import describe, fail_with
from ._errors import Error, error_of, status_of
from ._library import c

closers: list[Callable[[], bool]] = []
"""One for each open run, in the order of creation. It says whether the run could be closed."""

_exit_status = 0


def rank() -> int:
    """This process's rank in the job, from 0. Under a launcher, this starts MPI."""
    c.start()
    return int(c.rank())


def ranks() -> int:
    """The number of ranks in the job. Under a launcher, this starts MPI."""
    c.start()
    return int(c.ranks())


def _size(comm: Any) -> int:
    return int(c.ranks() if comm is None else comm.size)


def share(error: BaseException, comm: Any) -> BaseException:
    """Marks an exception whose like every rank raises: of an mpi4py communicator, or of the job."""
    vars(error)["_ftct_ranks"] = _size(comm)
    return error


def strands_others(error: Optional[BaseException], comm: Any) -> bool:
    """Whether some of those ranks may know nothing of `error`, and be waiting elsewhere."""
    global _exit_status
    if error is None or vars(error).get("_ftct_ranks", 1) >= _size(comm):
        return False
    if isinstance(error, SystemExit):
        _exit_status = error.code if isinstance(error.code, int) else int(error.code is not None)
    return True


@contextlib.contextmanager
def together(comm: Any) -> Iterator[None]:
    """Collective over an mpi4py communicator or the job: if the block fails anywhere, all raise."""
    own: Optional[Exception] = None
    try:
        yield
    except Exception as error:
        own = error
    try:
        if comm is None:
            c.agree(0 if own is None else fail_with(own))
        else:
            failure = None if own is None else (status_of(own), describe(own))
            failures = [each for each in comm.allgather(failure) if each]
            if failures:
                raise error_of(*failures[0])
    except Error as first:
        own = first if own is None else own
    if own is not None:
        raise share(own, comm)


@atexit.register
def _end() -> None:
    """Freeing runs and ending MPI wait for all ranks. A rank that has failed alone does neither,
    and its launcher then ends the job."""
    uncaught = None if hasattr(sys, "ps1") else getattr(sys, "last_value", None)
    alone = strands_others(uncaught, None) or _exit_status != 0
    if alone or not all(close() for close in closers[::-1]):
        for stream in (sys.stdout, sys.stderr):
            with contextlib.suppress(Exception):
                stream.flush()
        os._exit(_exit_status or 1)
    c.finish()
