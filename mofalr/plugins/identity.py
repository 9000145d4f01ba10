"""A digest of an object, with all the code and data in Python that it leads to. Stored runs are reused by it.

`evaluation/fingerprint.py` looks at some parts, to name one that has changed. This must miss none, so it takes
everything apart as pickle would, and says so if it cannot. It still cannot see files or other programs.
"""

import dis
import hashlib
import os
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from importlib.util import find_spec, module_from_spec
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import cloudpickle

from mofalr.evaluation.fingerprint import is_the_users

_PLAIN = (bool, int, float, complex, str, type(None), type(...))
_INDIRECT = {"globals", "eval", "exec", "__import__"}  # they reach code or data by a computed name
_INCIDENTAL = {  # attributes that Python gives a class or a module
    *("__dict__", "__weakref__", "__doc__", "__module__", "__slotnames__", "__firstlineno__", "_abc_impl"),
    *("__builtins__", "__cached__", "__file__", "__loader__", "__path__", "__spec__", "__warningregistry__"),
}


@dataclass(frozen=True)
class Identity:
    digest: str
    has_own_code: bool  # a function or a class of the user's
    doubt: str = ""  # why it cannot be told; the digest is then a random one, which no stored run has


class _Doubt(Exception):
    pass


def identity(thing: Any) -> Identity:
    """Equal for equal code and data, also in another process. Comments and line numbers do not count.

    Examples
    --------
    >>> identity(lambda x: x + 1) == identity(lambda x: x + 1) != identity(lambda x: x + 2)
    True
    """
    walk = _Walk()
    try:
        return Identity(walk.digest(thing).hex()[:16], walk.has_own_code)
    except Exception as error:  # an object may do anything when it is looked at
        doubt = str(error) if isinstance(error, _Doubt) else f"it holds something that cannot be examined ({error})"
        return Identity(os.urandom(8).hex(), True, doubt)


class _Walk:
    def __init__(self) -> None:
        self.has_own_code = False
        self._seen: dict[int, tuple[Any, bytes]] = {}  # an object is held, so that its id is not used again

    def digest(self, value: Any) -> bytes:
        if type(value) in _PLAIN:
            return hashlib.sha256(b"plain" + ascii(value).encode()).digest()
        if type(value) in (bytes, bytearray):
            return hashlib.sha256(b"bytes" + value).digest()
        if id(value) not in self._seen:
            self._seen[id(value)] = value, self.digest(f"cycle {len(self._seen)}")  # while its parts lead back to it
            parts = [self.digest(part) for part in self._parts(value)]
            content = b"".join(sorted(parts) if type(value) in (set, frozenset) else parts)
            self._seen[id(value)] = value, hashlib.sha256(type(value).__name__.encode() + content).digest()
        return self._seen[id(value)][1]

    def _parts(self, value: Any) -> list[Any]:
        if type(value) in (list, tuple, set, frozenset):
            return list(value)
        if type(value) is dict:
            return [part for item in value.items() for part in item]
        if isinstance(value, CodeType):
            names = value.co_names, value.co_varnames, value.co_freevars, value.co_cellvars
            arguments = value.co_argcount, value.co_posonlyargcount, value.co_kwonlyargcount, value.co_flags
            return [value.co_code, value.co_exceptiontable, value.co_consts, names, arguments]
        if isinstance(value, FunctionType):
            return self._of_function(value)
        if isinstance(value, ModuleType | type):
            return self._of_namespace(value)
        return _as_pickle_sees(value)

    def _of_function(self, function: FunctionType) -> list[Any]:
        home = function.__globals__.get("__name__", "")
        cells = [cell.cell_contents for cell in function.__closure__ or ()]
        parts = [function.__code__, function.__defaults__, function.__kwdefaults__]
        if not _is_own(sys.modules.get(home)):
            is_made = "<locals>" in function.__code__.co_qualname
            return [*parts, _library(home), function.__qualname__, cells if is_made else None]
        self.has_own_code = True
        steps = list(_instructions(function.__code__))
        read = [step.argval for step in steps if step.opname in ("LOAD_GLOBAL", "LOAD_NAME")]
        if indirect := _INDIRECT.intersection(read) or {"import_module"} & {*function.__code__.co_names}:
            raise _Doubt(f"{function.__name__} uses {min(indirect)}")
        for name in (step.argval for step in steps if step.opname == "IMPORT_NAME"):
            if _is_own(_module_named(name.partition(".")[0])):
                raise _Doubt(
                    f"{function.__name__} imports {name or 'a module'} inside the function, and not at the top of the "
                    "file"
                )
        used = {name: function.__globals__[name] for name in read if name in function.__globals__}
        return [*parts, cells, used, vars(function)]

    def _of_namespace(self, value: ModuleType | type) -> list[Any]:
        if isinstance(value, type) and not is_the_users(value):
            return [_library(value.__module__), value.__qualname__]
        if isinstance(value, ModuleType) and not _is_own(value):
            return [_library(value.__name__)]
        self.has_own_code = True
        members = {name: member for name, member in sorted(vars(value).items()) if name not in _INCIDENTAL}
        if isinstance(value, type):
            return [value.__name__, value.__bases__, members]
        if Path(getattr(value, "__file__", None) or ".py").suffix in (".so", ".pyd"):
            raise _Doubt(f"it uses the compiled module {value.__name__}")
        return [members]


def _as_pickle_sees(value: Any) -> list[Any]:
    reducer = cloudpickle.Pickler.dispatch_table.get(type(value))
    if isinstance(value, cached_property):  # it holds a lock
        return [value.func]
    reduced = reducer(value) if reducer else value.__reduce_ex__(4)
    if isinstance(reduced, str):  # compiled, or a wrapper such as lru_cache's
        return [reduced, getattr(value, "__wrapped__", None) or sys.modules.get(getattr(value, "__module__", ""))]
    parts = [list(part) if isinstance(part, Iterator) else part for part in reduced]
    if type(value).__module__.startswith("mofalr.") and len(parts) > 2 and isinstance(parts[2], dict):
        # What our own objects have cached says only whether they have been used.
        cached = {name for name in parts[2] if isinstance(getattr(type(value), name, None), cached_property)}
        parts[2] = {name: part for name, part in parts[2].items() if name not in cached}
    return parts


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)


def _is_own(module: ModuleType | None) -> bool:
    """Whether it is the user's, and not an installed library. A folder with no __init__.py counts as theirs."""
    if module is None or is_the_users(module):
        return True
    return not getattr(module, "__file__", None) and module.__name__.partition(".")[0] not in sys.stdlib_module_names


def _module_named(name: str) -> ModuleType | None:
    """Without running it."""
    found = None if name in sys.modules or not name else find_spec(name)
    return module_from_spec(found) if found else sys.modules.get(name)


def _library(module: str) -> tuple[str, str]:
    return module, str(getattr(sys.modules.get(module.partition(".")[0]), "__version__", ""))
