"""Sending a problem's functions to another process, so that they give there what they give here.

cloudpickle copies lambdas and a notebook's functions. Of a module that can be imported it sends only the name, and the
worker would then miss a change such as `model.LOAD = 5`. So the values of the user's modules are sent too.
The bytes only ever go to workers.
"""

import ctypes
import io
import os
import pickle
import re
import sys
from contextlib import suppress
from enum import Enum
from pathlib import Path, PurePath
from tempfile import TemporaryDirectory, gettempdir
from types import FunctionType, ModuleType
from typing import Any

import cloudpickle

from mofalr.errors import InputError
from mofalr.evaluation.fingerprint import fingerprint, is_the_users, parts_of
from mofalr.problems.details import Functions

_SETTINGS = (bool, int, float, str)


def packed(functions: Functions) -> bytes:
    holders = _imported_holders(functions)
    values = [(holder, name, value) for holder in holders.values() for name, value in _values_of(holder).items()]
    expected = {name: (each, fingerprint(each, name)) for name, each in holders.items() if callable(each)}
    try:
        return _dumps((functions, [each for each in values if _can_be_sent(each[2])], expected, os.getpid()), holders)
    except Exception as error:
        raise InputError(
            f"The problem cannot be sent to other processes: {error}. Create that object inside your function. "
            "Alternatively, stay in this process: pass workers=ThreadPoolExecutor(4), and give no timeout."
        ) from None


def unpacked(content: bytes) -> Functions:
    try:
        functions, values, expected, sender = pickle.loads(content)
    except (ImportError, AttributeError) as error:
        raise InputError(f"A worker cannot import what the problem uses: {error}.") from None
    own: set[str] = set()
    for holder, name, value in values:
        if scratch := _scratch_parts(getattr(holder, name, None), value, name, sender):
            own |= scratch
        else:
            setattr(holder, name, value)
    for name, (holder, parts) in expected.items():
        for path, part in fingerprint(holder, name).items():
            if parts.get(path, part) != part and path.rpartition(".")[2] not in own:
                raise InputError(
                    f"{path.partition('.(')[0]} has changed since it was imported, and the change cannot be sent to "
                    "a worker. Make the change in that module or inside the function, and start Python again."
                )
    return functions


def _imported_holders(functions: Functions) -> dict[str, Any]:
    """The modules, classes and functions that the problem leads to and that a worker imports, by their full names."""
    holders: dict[str, Any] = {}
    for _, value in parts_of(dict(functions), "", is_thorough=True):
        module = sys.modules.get(value.__module__) if isinstance(value, type | FunctionType) else value
        if isinstance(module, ModuleType) and _is_imported(module):
            holders[module.__name__] = module
            if is_the_users(module) and vars(module).get(name := getattr(value, "__qualname__", "")) is value:
                holders[f"{module.__name__}.{name}"] = value
    return holders


def _is_imported(module: ModuleType) -> bool:
    name = module.__name__
    is_fixed = name.partition(".")[0] in {"__main__", "mofalr", "numpy", "scipy", "pandas", *sys.stdlib_module_names}
    is_copied = name in cloudpickle.list_registry_pickle_by_value() or not getattr(module, "__spec__", None)
    return not is_fixed and not is_copied and sys.modules.get(name) is module


def _values_of(holder: Any) -> dict[str, Any]:
    if isinstance(holder, FunctionType):
        return {"__defaults__": holder.__defaults__, "__kwdefaults__": holder.__kwdefaults__}
    values = {name: value for name, value in vars(holder).items() if not name.startswith("__")}
    if isinstance(holder, type):  # its methods stay as they are, and an enumeration cannot be changed
        return {} if issubclass(holder, Enum) else {name: v for name, v in values.items() if not hasattr(v, "__get__")}
    if is_the_users(holder):
        return values
    # Of an installed library, only what looks like a setting.
    return {name: value for name, value in values.items() if name[0] != "_" and type(value) in _SETTINGS}


def _can_be_sent(value: Any) -> bool:
    """If not, as with a lock or a loaded library, the worker keeps its own."""
    with suppress(Exception):
        return not isinstance(value, ctypes.CDLL | io.IOBase) and bool(cloudpickle.dumps(value))
    return False


def _scratch_parts(ours: Any, theirs: Any, name: str, sender: int) -> set[str]:
    """The names of the parts that are each process's own place for files. Processes must not come to share one."""
    if isinstance(ours, ModuleType | type | FunctionType):
        return set()
    here, there = _paths_in(ours, name), _paths_in(theirs, name)
    return {
        part.rpartition(".")[2]
        for part, path in here.items()
        if there.get(part, path) != path and _generic(path, os.getpid()) == _generic(there[part], sender)
    }


def _paths_in(value: Any, name: str) -> dict[str, str]:
    parts = (
        (part, each.name if isinstance(each, TemporaryDirectory) else each) for part, each in parts_of(value, name)
    )
    return {part: str(each) for part, each in parts if isinstance(each, str | PurePath)}


def _generic(path: str, process: int) -> str:
    """Without the process's number, and without the eight random letters of a temporary folder."""
    if found := re.search(re.escape(gettempdir() + os.sep) + r"[\w.-]*([a-z0-9_]{8})(?![\w.-])", path):
        with suppress(OSError):
            if sys.platform == "win32" or Path(found[0]).stat().st_mode & 0o077 == 0:  # tempfile makes it private
                path = path.replace(found[1], "*")
    return path.replace(str(process), "*")


class _Globals(dict[str, Any]):
    """Stands for a module's own globals. A lambda would otherwise get a copy, and miss what f stores there."""

    def __reduce__(self) -> tuple[Any, ...]:
        return vars, (sys.modules[self["__name__"]],)


def _dumps(content: Any, holders: dict[str, Any]) -> bytes:
    pickler = cloudpickle.Pickler(file := io.BytesIO())
    for name, holder in holders.items():
        if isinstance(holder, ModuleType) and is_the_users(holder):
            pickler.globals_ref[id(vars(holder))] = _Globals(__name__=name)
    pickler.dump(content)
    return file.getvalue()
