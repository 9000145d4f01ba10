"""The one reader of fronts. `reader.py` has the steps, and `formats/` is where a new kind of file is added."""

from mofalr.files.front_reader.front import Front
from mofalr.files.front_reader.reader import load_front, read_front

__all__ = ["Front", "load_front", "read_front"]
