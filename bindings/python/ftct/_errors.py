"""An exception for each status of libftct."""


class Error(Exception):
    """A failure of ftct. The message gives the cause and the cure."""

    status = 4


class BadInput(Error, ValueError):
    """An argument, option or file is wrong, or the run cannot fit."""

    status = 1


class NoMemory(Error, MemoryError):
    """An allocation failed."""

    status = 2


class WriteError(Error, OSError):
    """A file could not be written."""

    status = 3


class GridFailed(Error):
    """Raise this in a solver to give up one grid. The run recovers, as from any lost grid."""

    status = 5


class SolverError(Error):
    """The solver failed: on another rank, or in a plugin."""

    status = 6


class Stopped(Error):
    """The run was asked to stop, and has saved what it could."""

    status = 7


def error_of(status: int, message: str) -> Error:
    kinds = {kind.status: kind
             for kind in (BadInput, NoMemory, WriteError, GridFailed, SolverError, Stopped)}
    return kinds.get(status, Error)(message)


def status_of(error: BaseException) -> int:
    if isinstance(error, Error):
        return error.status
    return NoMemory.status if isinstance(error, MemoryError) else SolverError.status
