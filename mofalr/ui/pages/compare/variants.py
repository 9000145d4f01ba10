"""Compare's list of variants: in the address, and as runs."""

import json
from collections.abc import Sequence
from dataclasses import replace

from mofalr.algorithms import ALGORITHMS, get_algorithm
from mofalr.algorithms.mofa_lr_plus.params import Params
from mofalr.algorithms.own_equations.symbols import EQUATIONS
from mofalr.errors import InputError, known_name, quoted
from mofalr.limits import MODEL_EVALUATIONS
from mofalr.parameters import Parameter
from mofalr.plugins.loading import problem_registration
from mofalr.spec import DEFAULT_ALGORITHM, USER_PROBLEM_ALGORITHM, RunSpec
from mofalr.study.designs.comparison import ABLATIONS, STANDARD_ABLATION, Variant
from mofalr.study.designs.plan import common_budget
from mofalr.study.designs.variant_names import LONGEST_NAME
from mofalr.ui.state.page_state import LinkSetting, PageState, names
from mofalr.ui.state.run_editor import with_algorithm
from mofalr.viz import theme

MOST = len(theme.VARIANTS)
SHARED = ""  # as a variant's algorithm: whichever preset the shared run has
NOT_ITS_OWN = ("evaluations", "seed")
_SMALL_POPULATION = 10  # it leaves a rival some generations on a costly problem's budget
_RIVALS = ("nsga-ii", "smpso")
_MANY_OBJECTIVE_RIVALS = ("nsga-ii-sdr", "nmpso")  # made for more than three


def _parse(text: str) -> tuple[Variant, ...]:
    try:
        variants = [
            Variant(each["name"], each.get("algorithm", SHARED), each.get("set", {})) for each in json.loads(text)
        ]
        return checked([_parsed(variant) for variant in variants])
    except InputError:
        raise
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        raise InputError('It must be a JSON list such as [{"name": "Slow", "set": {"alpha": 0.1}}].') from None


def _parsed(variant: Variant) -> Variant:
    algorithm = get_algorithm(variant.algorithm or DEFAULT_ALGORITHM)
    known = {given: known_name(f"{algorithm.name} setting", given, algorithm.parameters) for given in variant.settings}
    settings = {name: algorithm.parameters[name].parse(variant.settings[given]) for given, name in known.items()}
    return Variant(variant.name.encode(errors="replace").decode(), variant.algorithm and algorithm.name, settings)


def _write(variants: tuple[Variant, ...]) -> str:
    entries = [{"name": v.name, "algorithm": v.algorithm, "set": v.settings} for v in variants]
    return json.dumps(
        [{k: v for k, v in entry.items() if v} for entry in entries], ensure_ascii=False, separators=(",", ":")
    )


def checked(variants: list[Variant]) -> tuple[Variant, ...]:
    if not 1 <= len(variants) <= MOST:
        raise InputError(f"There must be from 1 to {MOST} variants, not {len(variants)}.")
    taken = [variant.name.strip().lower() for variant in variants]
    for variant, name in zip(variants, taken, strict=True):
        if not 1 <= len(name) <= LONGEST_NAME:
            raise InputError(
                f"A variant's name must have from 1 to {LONGEST_NAME} characters, not {quoted(variant.name)}."
            )
        if taken.count(name) > 1:
            raise InputError(f"Two variants are called {quoted(variant.name)}. Give each its own name.")
    return tuple(replace(variant, name=variant.name.strip()) for variant in variants)


def _one_for_each(algorithms: Sequence[str]) -> tuple[Variant, ...]:
    return checked([Variant(get_algorithm(name).title, name) for name in algorithms])


SETTINGS = (
    LinkSetting("variants", None, _parse, _write),  # None: the usual ones for the problem
    names("algorithms", "algorithm", ALGORITHMS),  # a link's short way to give one variant for each
    Parameter("variant", 1, "Variant", "The one that is chosen in the list.", low=1, high=MOST),
    LinkSetting("baseline", "", str),
)


def compares_algorithms(state: PageState) -> bool:
    """On a problem of one's own, the first question is which algorithm to use."""
    problem = state.run.problem
    return state["variants"] is None and bool(problem.definition or problem_registration(problem) or is_costly(state))


def is_costly(state: PageState) -> bool:
    return get_algorithm(state.run.method.algorithm).uses_models


def uses_models(compared: Sequence[Variant]) -> bool:
    return any(get_algorithm(variant.algorithm or DEFAULT_ALGORITHM).uses_models for variant in compared)


def budget(state: PageState, compared: Sequence[Variant]) -> int | None:
    """The one budget of all variants. None gives each problem the paper's budget for it."""
    given = state.run.method.evaluations
    if is_costly(state) or (uses_models(compared) and given <= MODEL_EVALUATIONS):
        return given
    if uses_models(compared):
        return common_budget([resolved(state, variant).spec(state.run.problem) for variant in compared])
    return given if "evaluations" in state.run.changed() else None


def listed(state: PageState) -> tuple[Variant, ...]:
    if compares_algorithms(state) and is_costly(state):
        others = (USER_PROBLEM_ALGORITHM, _RIVALS[0])
        small = [Variant(get_algorithm(name).title, name, {"population": _SMALL_POPULATION}) for name in others]
        return checked([*_one_for_each([state.run.method.algorithm]), *small])
    if compares_algorithms(state):
        rivals = _RIVALS if (state.run.problem.build().n_objectives or 2) <= 3 else _MANY_OBJECTIVE_RIVALS
        return _one_for_each((USER_PROBLEM_ALGORITHM, *rivals, DEFAULT_ALGORITHM))
    return state["variants"] or tuple(replace(variant, algorithm=SHARED) for variant in STANDARD_ABLATION)


def baseline(state: PageState) -> str:
    return state["baseline"] or listed(state)[0].name


def settled(state: PageState, before: PageState | None, notices: list[str]) -> PageState:
    if algorithms := state["algorithms"]:
        if len(algorithms) > MOST:
            notices.append(f"In the link: Only the first {MOST} of the {len(algorithms)} algorithms are compared.")
        state = state.with_settings(variants=_one_for_each(algorithms[:MOST]), algorithms=())
    every = [variant.name for variant in listed(state)]
    if baseline(state) not in every:
        notices.append(f"No variant is called {quoted(baseline(state))}, so {every[0]} is the baseline instead.")
        state = state.with_settings(baseline="")
    return state.with_settings(variant=min(state["variant"], len(every)))


def base_of(state: PageState, algorithm: str = SHARED) -> Variant:
    """What a variant starts from: the shared run's changes, without those that variants are there to test."""
    shared = state.run
    if algorithm == SHARED:
        algorithm = shared.method.algorithm if isinstance(shared.method.params, Params) else DEFAULT_ALGORITHM
    changed = with_algorithm(shared, algorithm).changed()
    return Variant("", algorithm, {k: v for k, v in changed.items() if k not in (*ABLATIONS, *EQUATIONS, *NOT_ITS_OWN)})


def resolved(state: PageState, variant: Variant) -> Variant:
    base = base_of(state, variant.algorithm)
    return Variant(variant.name, base.algorithm, {**base.settings, **variant.settings})


def spec_of(state: PageState, variant: Variant) -> RunSpec:
    """On the shared run's problem, budget and seed."""
    return variant.spec(state.run.problem, budget(state, [*listed(state), variant]), state.run.method.seed)
