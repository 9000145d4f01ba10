"""The one kind of error that a user can cause, and help with wording it."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """The error that mofalr raises when an input is wrong. It is a `ValueError`, and its message explains the cause.

    Examples
    --------
    >>> from mofalr import minimize
    >>> minimize("ZDT1", gamma=-1)
    Traceback (most recent call last):
    mofalr.errors.InputError: gamma must be a number from 0 to 100, not -1.
    """


def quoted(value: object, most: int = 40) -> str:
    """A user's value as it appears in a message, cut short if it is long."""
    if isinstance(value, int) and value.bit_length() > 200:
        return "a number of more than 60 digits"
    text = repr(value) if isinstance(value, str) else str(value)
    return text if len(text) <= most else text[:most] + "…"


def suggestion(name: str, known: Iterable[str]) -> str:
    """The sentence " Did you mean …?" if a known name is close, else nothing."""
    by_lower = {candidate.lower(): candidate for candidate in known}
    close = get_close_matches(name[:100].lower(), by_lower, n=1)
    return f" Did you mean {by_lower[close[0]]!r}?" if close else ""


def known_name(kind: str, name: object, known: Iterable[str]) -> str:
    """The known spelling of `name`, whatever its letter case."""
    names = list(known)
    for candidate in names:
        if isinstance(name, str) and candidate.lower() == name.strip().lower():
            return candidate
    raise InputError(f"Unknown {kind} {quoted(name)}.{suggestion(str(name), names)} Choose from: {', '.join(names)}.")
