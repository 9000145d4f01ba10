"""What is sent to the browser's views."""

import json
from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(frozen=True)
class TableCell:
    """A table cell that is more than its text."""

    text: str
    detail: str = ""  # smaller, on a second line
    style: str = ""  # any of: best, good, bad, flagged
    tip: str = ""
    order: float | None = None  # what its column sorts by


def to_json(value: object) -> str:
    return json.dumps(_plain(value), allow_nan=False, separators=(",", ":"))


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return np.where(np.isfinite(value), value, None).tolist() if value.dtype.kind == "f" else value.tolist()  # type: ignore[call-overload]
    if isinstance(value, TableCell):
        return _plain({name: part for name, part in vars(value).items() if part != ""})
    if isinstance(value, dict):
        return {name: _plain(part) for name, part in value.items()}
    if isinstance(value, list | tuple | range):
        return [_plain(part) for part in value]
    if isinstance(value, float | np.floating):
        return float(value) if np.isfinite(value) else None
    return value.item() if isinstance(value, np.generic) else value
