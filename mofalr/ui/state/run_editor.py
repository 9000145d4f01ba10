"""Changing a run, one control at a time."""

from collections.abc import Callable
from dataclasses import dataclass

from mofalr.algorithms import get_algorithm
from mofalr.parameters import Value
from mofalr.spec import ProblemSpec, RunSpec, default_settings, problem_spec, run_spec
from mofalr.ui.state.session import remembered, set_spec, visitor


@dataclass(frozen=True)
class RunEditor:
    """A run that controls can change. It is read anew for each change, since several may arrive together."""

    get: Callable[[], RunSpec]
    put: Callable[[RunSpec], None]
    prefix: str = ""  # of its widgets' keys

    def set_setting(self, name: str, value: object) -> None:
        self.put(self.get().with_settings(**{name: value}))

    def set_problem(self, problem: ProblemSpec) -> None:
        spec = self.get()
        self.put(run_spec(problem, spec.method.algorithm, **spec.changed()))

    def set_variables(self, count: int) -> None:
        problem = self.get().problem
        self.set_problem(problem_spec(problem.name, count, problem.objectives))

    def set_objectives(self, count: int) -> None:
        self.set_problem(problem_spec(self.get().problem.name, objectives=count))

    def set_algorithm(self, name: str) -> None:
        """What the algorithm in between had no place for comes back with the algorithm that had it."""
        old, shelved = self.get(), remembered(f"{self.prefix}shelved", dict[str, dict[str, Value]])
        shelved[old.method.algorithm] = old.changed()
        between = get_algorithm(old.method.algorithm).usable
        returning = {setting: value for setting, value in shelved.get(name, {}).items() if setting not in between}
        own = {setting: value for setting, value in returning.items() if setting in get_algorithm(name).usable}
        self.put(with_algorithm(old, name).with_settings(**own))


SHARED = RunEditor(lambda: visitor().spec, set_spec)


def with_algorithm(spec: RunSpec, name: str) -> RunSpec:
    """The visitor's changes carry over, except those that would undo what makes the new preset itself."""
    problem = spec.problem.build()
    old, new = default_settings(problem, spec.method.algorithm), default_settings(problem, name)
    carried = {setting: value for setting, value in spec.changed().items() if new.get(setting) == old[setting]}
    if not get_algorithm(spec.method.algorithm).has_archive:
        carried.pop("archive", None)
    return run_spec(spec.problem, name, **carried)
