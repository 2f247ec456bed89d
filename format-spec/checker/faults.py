"""The ways in which a certificate fails, and the meter that bounds the work on it."""

from collections.abc import Iterator
from contextlib import contextmanager

FREE_WORK = 1 << 18
WORK_PER_BYTE = 128


class Rejected(Exception):
    """The certificate breaks a condition of the specification."""


class TooCostly(Rejected):
    """The certificate may be valid, but exceeds this checker's own bounds on work."""


def require(condition: object, fault: str) -> None:
    if not condition:
        raise Rejected(fault)


@contextmanager
def within(place: str) -> Iterator[None]:
    """Puts `place` before the message of any rejection."""
    try:
        yield
    except Rejected as fault:
        raise type(fault)(f"{place}: {fault}") from None


class Meter:
    """Work that may be done on `size` bytes. A unit is about one node or formula handled."""

    def __init__(self, size: int) -> None:
        self.left = FREE_WORK + WORK_PER_BYTE * size

    def charge(self, units: int) -> None:
        self.left -= units
        if self.left < 0:
            raise TooCostly("too much work for its size")
