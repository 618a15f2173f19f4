"""The files of other programs. Each is known by a signature in its text, whatever its name."""

import re
from collections.abc import Callable, Iterable
from typing import Generic, NamedTuple, TypeVar

Reader = TypeVar("Reader")


class Format(NamedTuple, Generic[Reader]):
    """An entry in a table of known formats."""

    name: str
    signature: str | Callable[[str], object]
    """A pattern that some line matches in any letter case, or a test of the text."""
    read: Reader


def identify(formats: Iterable[Format[Reader]], text: str) -> Format[Reader] | None:
    """The first of `formats` whose signature the text bears."""
    for entry in formats:
        mark = entry.signature
        if mark(text) if callable(mark) else re.search(mark, text, re.IGNORECASE | re.MULTILINE):
            return entry
    return None


def keyed(*keys: str) -> str:
    """The signature of a line that gives a value and then one of `keys`, as Fortran decks do."""
    return rf'^[ \t]*("[^"\n]*"|[^\s"!#:]+)[ \t,;]{{1,200}}({"|".join(keys)})\b'
