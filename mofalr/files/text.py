"""From a user's file to text, whatever saved it."""

import codecs
import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice, pairwise
from pathlib import Path

from mofalr import limits
from mofalr.errors import InputError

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
    encoding = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None) or _wide(content)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        code_page, likely = _code_page(content)
        if encoding or (words_matter and not likely):
            line = content[: error.start].decode(encoding or "utf-8", "ignore").count("\n") + 1
            raise InputError(f"Line {line} is damaged, or in an unknown encoding. Save the file as UTF-8.") from None
        text = content.decode(code_page, "replace")
    if "\0" in text:
        raise InputError("This is not a text file.")
    for typed, plain in _SAME_AS.items():
        text = text.replace(typed, plain)
    return text.removesuffix("\x1a")  # the end-of-file mark of DOS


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


def _code_page(content: bytes) -> tuple[str, bool]:
    """GBK or Windows-1252, whichever makes fewer pairs that nobody writes; and whether the result looks like words."""
    runs = islice(re.finditer(rb"[\x00-\x7f]?[\x80-\xff][^\n]{0,199}", content), 100)
    sample = b"\n".join(run[0] for run in runs)
    chinese, western = sample.decode("gbk", "replace"), sample.decode("cp1252", "replace")
    rare = sum(not character.encode("gb2312", "ignore") for character in chinese)
    odd_chinese = 2 * rare + len(re.findall("[a-z][\u4e00-\u9fff]|[\u4e00-\u9fff][a-z]", chinese))
    odd_western = sum(
        not (a.isascii() or b.isascii() or (a + b).islower() & (a + b).isalpha() or a in "²³\xa0" or b == "\xa0")
        for a, b in pairwise(western)
    )
    as_utf8 = re.sub("[\x00-\x7f]", "", sample.decode("utf-8", "replace"))
    damaged_utf8 = 3 * as_utf8.count("\ufffd") <= len(as_utf8)
    if odd_chinese > odd_western:
        return "cp1252", not damaged_utf8 and not re.search("[À-ÿ]{4}|\ufffd", western)
    hanzi = re.findall("[\u4e00-\u9fff]", chinese)
    common = sum(b"\xb0" <= character.encode("gbk") < b"\xd8" for character in hanzi)  # GB 2312's first level
    return "gbk", not damaged_utf8 and 2 * common >= len(hanzi)
