"""Compare's variants in the sidebar: the list, the chosen one's settings, and the settings that all share."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count

import streamlit as st

from mofalr.algorithms import ALGORITHMS, get_algorithm, label_of
from mofalr.algorithms.mofa_lr_plus.params import Params
from mofalr.errors import InputError
from mofalr.spec import COSTLY_ALGORITHM, RunSpec, default_settings, parameters_of, run_spec
from mofalr.study.designs.comparison import ABLATIONS, Variant
from mofalr.study.designs.variant_names import LONGEST_NAME, edited
from mofalr.ui.pages.compare.variants import (
    MOST,
    NOT_ITS_OWN,
    SHARED,
    base_of,
    baseline,
    budget,
    checked,
    compares_algorithms,
    is_costly,
    listed,
    resolved,
    spec_of,
    uses_models,
)
from mofalr.ui.state.page_state import PageState, setter
from mofalr.ui.state.run_editor import PAGE_RUN, RunEditor, with_algorithm
from mofalr.ui.widgets import components, controls, equations, run_controls
from mofalr.viz import theme
from mofalr.viz.formatting import markdown


def editor(state: PageState) -> None:
    variants, place = listed(state), state["variant"] - 1
    entries = [
        {"name": variant.name, "detail": _summary(state, variant), "colour": colour}
        for variant, colour in zip(variants, theme.VARIANTS, strict=False)
    ]
    content = {"label": "Variants", "options": entries, "chosen": place}
    components.mount("options", content, "variants", lambda state, k: state.with_settings(variant=k + 1), len(variants))
    prefix = f"variant-{place + 1}-of-{len(variants)}-"

    def get(state: PageState) -> Variant:
        if len(listed(state)) != len(variants):
            raise InputError("The list of variants has just changed. Please make your change again.")
        return listed(state)[place]

    def put(state: PageState, changed: Variant) -> PageState:
        every = checked([changed if k == place else variant for k, variant in enumerate(listed(state))])
        is_baseline = state["baseline"] == get(state).name
        return _with_variants(state, every).with_settings(
            baseline=every[place].name if is_baseline else state["baseline"]
        )

    def put_run(state: PageState, spec: RunSpec) -> PageState:
        others = [variant for k, variant in enumerate(listed(state)) if k != place]
        return put(state, edited(get(state), _difference(state, get(state), spec), others))

    def rename(state: PageState, name: str) -> PageState:
        return put(state, replace(get(state), name=name))

    def remove(state: PageState) -> PageState:
        gone = get(state)
        return _with_variants(state, tuple(variant for variant in listed(state) if variant != gone))

    with st.container(horizontal=True):
        tip = "Add a copy of the selected variant."
        controls.button("Add", _add, "add-variant", icon=":material/add:", disabled=len(variants) == MOST, help=tip)
        controls.button("Remove", remove, f"{prefix}remove", icon=":material/delete:", disabled=len(variants) == 1)
    controls.synced(st.text_input, "Name", variants[place].name, rename, f"{prefix}name", max_chars=LONGEST_NAME)
    run = RunEditor(lambda state: _editable_spec(state, get(state)), put_run, prefix)
    run_controls.folded(run, "Settings of this variant", without=NOT_ITS_OWN)
    if equations.has_equations(run.get(state)):
        fold = st.expander("Equations of this variant", key="variant-equations", on_change="rerun")
        if fold.open:
            with fold, st.container(key="equations"):
                equations.editor(run)


def baseline_picker(state: PageState) -> None:
    options = {variant.name: variant.name for variant in listed(state)}
    tip = "Every other variant is compared with the baseline, by a statistical test."
    controls.select("Baseline", baseline(state), setter("baseline"), "baseline", options, tip)


def _with_variants(state: PageState, variants: tuple[Variant, ...]) -> PageState:
    """The measure stays what it was, although its default depends on whether the list is the usual one."""
    measure = state["measure"] or ("final" if compares_algorithms(state) else None)
    return state.with_settings(variants=variants, measure=measure)


def _add(state: PageState) -> PageState:
    variants = listed(state)
    taken = {variant.name.lower() for variant in variants}
    name = next(name for k in count(len(variants) + 1) if (name := f"Variant {k}").lower() not in taken)
    every = checked([*variants, replace(variants[state["variant"] - 1], name=name)])
    return _with_variants(state, every).with_settings(variant=len(every))


def _editable_spec(state: PageState, variant: Variant) -> RunSpec:
    try:
        return spec_of(state, resolved(state, variant))
    except InputError:  # the page says why; the controls must still be there to mend it
        return run_spec(state.run.problem)


def _difference(state: PageState, variant: Variant, spec: RunSpec) -> Variant:
    algorithm = spec.method.algorithm
    base = spec_of(state, base_of(state, algorithm)).method.settings()
    ignored = (*NOT_ITS_OWN, *(() if get_algorithm(algorithm).has_archive else ("archive",)))
    settings = {k: v for k, v in spec.method.settings().items() if v != base[k] and k not in ignored}
    follows = variant.algorithm == SHARED and algorithm == base_of(state).algorithm
    return Variant(variant.name, SHARED if follows else algorithm, settings)


def _summary(state: PageState, variant: Variant) -> str:
    algorithm = variant.algorithm or base_of(state).algorithm
    parts = [label_of(algorithm), *run_controls.described(algorithm, variant.settings)]
    return "" if parts == [variant.name] else ", ".join(parts)


def _small_budget_control(compared: Sequence[Variant]) -> None:
    def get(state: PageState) -> RunSpec:
        return run_spec(state.run.problem, COSTLY_ALGORITHM, evaluations=budget(state, compared), population=2)

    def put(state: PageState, spec: RunSpec) -> PageState:
        return state.with_run(state.run.with_settings(evaluations=spec.method.evaluations))

    controls.settings(RunEditor(get, put, "small-"), ["evaluations"])
    st.caption(f"{label_of(COSTLY_ALGORITHM)} is made for small budgets, so all variants get this budget.")


def shared_controls(state: PageState, compared: Sequence[Variant], has_seed: bool) -> None:
    """The shared run's controls, but only those that reach a variant."""
    preset, problem = base_of(state).algorithm, state.run.problem.build()
    reached = {"evaluations", *["seed"] * has_seed, *["algorithm"] * any(v.algorithm == SHARED for v in compared)}
    usual, in_use = default_settings(problem, preset), dict[str, None]()
    for variant in compared:
        base = base_of(state, variant.algorithm)
        own = default_settings(problem, base.algorithm)
        free = [name for name in get_algorithm(base.algorithm).usable if name not in variant.settings]
        reached |= {name for name in free if own[name] == usual.get(name)} - {*ABLATIONS}
        changed = {name: value for name, value in base.settings.items() if name in free}
        in_use |= dict.fromkeys(run_controls.described(base.algorithm, changed))
    if in_use:
        st.caption(markdown(f"Each variant uses these settings, unless it has its own value: {', '.join(in_use)}."))
    if is_costly(state) or uses_models(compared):
        _small_budget_control(compared)
        reached.remove("evaluations")
    if is_costly(state):  # the other controls are a preset's, and would put it in the place of the shared run
        controls.settings(PAGE_RUN, ["seed"] * has_seed)
        return
    run = RunEditor(lambda state: with_algorithm(state.run, base_of(state).algorithm), PageState.with_run)
    presets = [name for name, algorithm in ALGORITHMS.items() if isinstance(algorithm.defaults, Params)]
    run_controls.folded(run, "Settings of all variants", {"algorithm", *parameters_of(preset)} - reached, presets)
