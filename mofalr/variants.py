"""An algorithm that is another with some of its settings, equations or rules changed."""

import hashlib
from dataclasses import asdict, replace
from typing import Any

from mofalr.algorithms import ALGORITHMS, BUILT_IN, UNREGISTERED, get_algorithm
from mofalr.algorithms.base import Algorithm
from mofalr.algorithms.checks import checked_algorithm
from mofalr.algorithms.own_equations.functions import ARGUMENTS, arguments_of
from mofalr.algorithms.presets import Search
from mofalr.errors import InputError, known_name, quoted
from mofalr.evaluation.fingerprint import fingerprint
from mofalr.problems.definitions.cells import as_text


def variant(algorithm: str | Algorithm, name: str, **changes: Any) -> Algorithm:
    """Make a changed copy of an algorithm, with a name of its own. You can pass it to `minimize` or `register`.

    Parameters
    ----------
    algorithm
        The name of the algorithm to change, or another variant.
    name
        The name of the variant in tables, pictures and commands.
    **changes
        Settings, which become the variant's defaults. For MOFA-LR, `eq1`, `eq9`, `eq10`, `eq11` and `eq13` each take
        a formula or a function. `leader`, `archive_rule` and `first_population` take a function too. The names of your
        function's arguments say which values it receives. docs/equations.md lists the names that you can use.

    Examples
    --------
    >>> mine = variant("mofa-lr", "cauchy", eq11="x + w*(x_best - x) + c1*cauchy", c1=0.1)
    >>> minimize("ZDT1", mine, evaluations=500).evaluations
    500
    >>> slow_fading = variant(mine, "slow fading", eq1=lambda r, beta0: beta0 / (1 + r))
    >>> slow_fading.defaults.c1
    0.1
    """
    base = algorithm if isinstance(algorithm, Algorithm) else get_algorithm(algorithm)
    name = as_text(name, "The variant's name", 40)
    if name.lower() in {word.lower() for each in BUILT_IN for word in (each, ALGORITHMS[each].title)}:
        raise InputError(f"The name {quoted(name)} belongs to a built-in algorithm. Give the variant another name.")
    functions = dict(base.search.functions) if isinstance(base.search, Search) else {}
    settings: dict[str, Any] = {}
    for given, value in changes.items():
        if callable(value) or given == "first_population":
            if not isinstance(base.search, Search):
                raise InputError(f"Only MOFA-LR's parts can be replaced by functions, and {base.title} is not MOFA-LR.")
            part = known_name("part of MOFA-LR", given, ARGUMENTS)
            arguments_of(part, value)
            functions[part] = value
            settings |= {part: ""} if part.startswith("eq") else {}
        elif value is not None:
            setting = known_name(f"{base.title} setting", given, base.usable)
            settings[setting] = base.parameters[setting].parse(value)
            functions.pop(setting, None)
    sizes = tuple(size for size in ("population", "archive") if size in (*base.own_sizes, *settings))
    changed = replace(base, name=name, title=name, defaults=replace(base.defaults, **settings), own_sizes=sizes)
    changed = replace(changed, idea=f"{base.title}, with a change to {', '.join(changes) or 'nothing'}.")
    if not isinstance(base.search, Search):
        return changed
    search = Search(functions)
    return replace(changed, search=search, inactive=search.inactive)


def name_for_runs(algorithm: Algorithm) -> str:
    """A name by which a run can refer to an algorithm that is not registered.

    It ends in a digest of the settings and the code. So two algorithms of one name are never taken for each other, and
    a checkpoint of one is refused for the other.
    """
    algorithm = checked_algorithm(algorithm)
    code = algorithm.search.functions if isinstance(algorithm.search, Search) else {"search": algorithm.search}
    parts = [sorted(fingerprint(function, name).items()) for name, function in sorted(code.items())]
    arguments = [arguments_of(name, function) for name, function in sorted(code.items()) if name in ARGUMENTS]
    facts = asdict(algorithm.defaults), algorithm.own_sizes, parts, arguments
    digest = hashlib.sha256(repr(facts).encode()).hexdigest()[:8]
    name = f"{algorithm.name}@{digest}"
    UNREGISTERED[name] = replace(algorithm, name=name)
    return name
