"""The exceptions, one for each exit code of the command line."""

import operator
from dataclasses import dataclass
from typing import Any, ClassVar


@dataclass(frozen=True)
class Fault:
    """One thing wrong with an input. `key` stands in for `file` and `line` in a dict or an argument."""

    cause: str
    remedy: str
    file: str | None = None
    line: int | None = None
    key: str | None = None

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line, self.key) if part)
        return f"{place}{': ' if place else ''}{self.cause}; {self.remedy}"


class Error(Exception):
    """A job failed. Itself, it means that a result could not be written or that the solver failed."""

    exit_code: ClassVar[int] = 1


class InputError(Error, ValueError):
    """A case, a file or an argument is at fault; `faults` lists all that was found."""

    exit_code = 2
    faults: tuple[Fault, ...] = ()


class InfeasibleError(Error):
    """No solution keeps every limit. The message names those in conflict."""

    exit_code = 3


class NoSolutionError(Error):
    """Time ran out before there was any solution."""

    exit_code = 4


def refusal(cause: str, remedy: str, key: str | None = None) -> InputError:
    """The error for one fault that is found before the engine is called."""
    fault = Fault(cause, remedy, key=key)
    error = InputError(str(fault))
    error.faults = (fault,)
    return error


def count(key: str, value: Any, most: int) -> int:
    """An argument that must be a whole number from 1 to `most`."""
    if isinstance(value, bool) or not hasattr(value, "__index__") or not 1 <= value <= most:
        raise refusal(f"`{key}` cannot be {value!r}", f"give a whole number from 1 to {most}")
    return operator.index(value)
