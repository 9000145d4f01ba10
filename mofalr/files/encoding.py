"""From a user's file to text, whatever saved it."""

import codecs
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from mofalr import limits
from mofalr.errors import InputError
from mofalr.files.code_pages import LANGUAGES, guess_code_page
from mofalr.formulas.tokens import TYPED_SYMBOLS

# UTF-32 first: its little-endian mark starts with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_SAME_AS = {"\r\n": "\n", "\r": "\n", "\x85": "\n", "\u2028": "\n", "\u2029": "\n", "\ufeff": "", "\u200b": ""}
_SAMPLE = 20_000  # bytes, enough to tell one encoding from another


@contextmanager
def about_file(name: str) -> Iterator[None]:
    """Puts the file's name before the message of any InputError."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def file_content(path: Path) -> bytes:
    """A file over the limit is refused before any of it is read."""
    try:
        with about_file(str(path)):
            check_size(path.stat().st_size)
        with path.open("rb") as file:
            return file.read(limits.FILE_BYTES + 1)  # a pipe has no size to check
    except OSError as error:
        raise InputError(f"Cannot read {path}: {'it is a folder' if _is_folder(path) else error.strerror}.") from None


def check_size(size: int) -> None:
    if size > limits.FILE_BYTES:
        raise InputError(f"The file is larger than the limit of {limits.FILE_BYTES // 2**20} MB.")


def decoded(content: bytes, *, words_matter: bool = False) -> str:
    """The text, with every kind of line end as \\n. Where words matter, they may not come out garbled."""
    check_size(len(content))
    encoding = _unicode_form(content)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding or (guessed := _in_code_page(content, words_matter)) is None:
            line = content[: error.start].decode(encoding or "utf-8", "ignore").count("\n") + 1
            raise InputError(f"Line {line} is damaged, or its encoding is unclear. Save the file as UTF-8.") from None
        text = guessed
    if "\0" in text:
        raise InputError("This is not a text file.")
    for typed, meant in _SAME_AS.items():
        text = text.replace(typed, meant)
    return text.removesuffix("\x1a")  # the end-of-file mark of DOS


def encoding_notes(content: bytes) -> tuple[str, ...]:
    """What to tell the user, if `decoded` had to guess."""
    if content.isascii() or _unicode_form(content):
        return ()
    try:
        content.decode()
    except UnicodeDecodeError:
        name = guess_code_page(content).name
        return (
            f"The file is not UTF-8, so it was read as {name.upper()} ({LANGUAGES[name]}). If names look wrong, save "
            "the file as UTF-8.",
        )
    return ()


def plain(text: str) -> str:
    """With full-width digits, real minus signs and their like as ASCII."""
    return text if text.isascii() else text.translate(TYPED_SYMBOLS)


def _unicode_form(content: bytes) -> str | None:
    return next((name for mark, name in _MARKS.items() if content.startswith(mark)), None) or _wide(content)


def _is_folder(path: Path) -> bool:
    try:
        return path.is_dir()
    except OSError:
        return False


def _wide(content: bytes) -> str | None:
    """UTF-16 without a mark shows in the zero bytes beside its digits."""
    even, odd = content[:_SAMPLE:2].count(0), content[1:_SAMPLE:2].count(0)
    if abs(even - odd) * 8 <= min(len(content), _SAMPLE):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _in_code_page(content: bytes, words_matter: bool) -> str | None:
    if b"\0" in content:
        raise InputError("This is not a text file.")
    guess = guess_code_page(content)
    text = content.decode(guess.name, "replace")
    return None if words_matter and (not guess.is_sure or "\ufffd" in text or _is_damaged_utf8(content)) else text


def _is_damaged_utf8(content: bytes) -> bool:
    beyond_ascii = [
        character for character in content[: 25 * _SAMPLE].decode(errors="replace") if not character.isascii()
    ]
    return 4 * beyond_ascii.count("\ufffd") <= len(beyond_ascii)
