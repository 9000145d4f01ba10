"""A font for any text in the GIF. Pillow's own has plain Latin letters only, so this machine's are searched."""

import os
import unicodedata
from functools import cache, lru_cache
from pathlib import Path

from PIL import ImageFont, features

Font = ImageFont.FreeTypeFont | ImageFont.ImageFont

_FOLDERS = ("/usr/share/fonts", "/usr/local/share/fonts", "~/.local/share/fonts", "~/.fonts", "/System/Library/Fonts")
_MORE_FOLDERS = ("/Library/Fonts", "~/Library/Fonts", "$WINDIR/Fonts", "$LOCALAPPDATA/Microsoft/Windows/Fonts")
_PREFERRED = ("dejavusans.", "notosanscjk-regular", "pingfang", "msyh.", "arial unicode", "segoeui.", "-regular")
_UNASSIGNED = "\U0010fffd"  # no font has it, so it shows what a font draws for a letter that it lacks


def drawable(text: str, size: int) -> tuple[str, Font]:
    """The font that has most of its letters, and the text with ? for the others."""
    path, lacking = _best_font(text)
    return "".join("?" if letter in lacking else letter for letter in text), _font(path, size)


def lacking_letters(text: str) -> str:
    return _best_font(text)[1]


@lru_cache(maxsize=256)
def _best_font(text: str) -> tuple[Path | None, str]:
    if text.isascii():
        return None, ""
    letters = [letter for letter in dict.fromkeys(text) if not letter.isspace()]
    # Without Raqm, Pillow would set Arabic or Hebrew backwards.
    backwards = (
        "" if features.check("raqm") else "".join(c for c in letters if unicodedata.bidirectional(c) in ("R", "AL"))
    )
    best: tuple[Path | None, str] = None, "".join(letter for letter in letters if not letter.isascii())
    for path in _installed():
        if best[1] == backwards:
            break
        try:
            font = ImageFont.truetype(path, 16)
            blank = bytes(font.getmask(_UNASSIGNED))
            lacking = "".join(c for c in letters if c in backwards or bytes(font.getmask(c)) == blank)
        except (OSError, ValueError):
            continue
        best = min(best, (path, lacking), key=lambda found: len(found[1]))
    return best


@cache
def _installed() -> list[Path]:
    folders = (Path(os.path.expandvars(os.path.expanduser(name))) for name in (*_FOLDERS, *_MORE_FOLDERS))  # noqa: PTH111
    files = [file for folder in folders if folder.is_absolute() for file in folder.rglob("*.[ot]t[fc]")]
    return sorted(files, key=lambda file: ([part not in file.name.lower() for part in _PREFERRED], file.name))


@lru_cache(maxsize=32)
def _font(path: Path | None, size: int) -> Font:
    return ImageFont.load_default(size) if path is None else ImageFont.truetype(path, size)
