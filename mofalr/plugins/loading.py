"""Running a plug-in file, here and in workers, and saying where it failed.

Only the command line names a plug-in. Nothing that a visitor sends ever reaches this module as code.
"""

import hashlib
import pickle
import sys
import traceback
from contextlib import redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType

from mofalr import spec
from mofalr.algorithms import ALGORITHMS
from mofalr.errors import InputError
from mofalr.plugins.given import GIVEN_ALGORITHMS, Copy, GivenProblem, receive
from mofalr.plugins.registry import REGISTERED, Registration
from mofalr.problems import BUILT_IN, PROBLEMS
from mofalr.result import Result
from mofalr.scoring import PILOTS, problem_scorer
from mofalr.spec import ProblemSpec, RunSpec


@dataclass(frozen=True)
class Plugin:
    """Its source as it was at the start. Workers get this, so an edit meanwhile cannot mix two versions."""

    path: str
    source: bytes

    @property
    def digest(self) -> str:
        return hashlib.sha256(self.source).hexdigest()


_loaded: list[Plugin] = []


def load_plugins(paths: list[Path], timeout: float | None = None) -> None:
    plugins, REGISTERED.timeout = [], timeout
    for path in paths:
        try:
            plugins.append(Plugin(str(path.resolve()), path.read_bytes()))
        except OSError as error:
            raise InputError(f"Cannot read the plug-in {path}: {error.strerror}.") from None
    _use(tuple(dict.fromkeys(plugins)))


def problem_registration(problem: ProblemSpec) -> Registration | None:
    return None if problem.definition or isinstance(problem, GivenProblem) else REGISTERED.problems.get(problem.name)


def registrations(run: RunSpec) -> list[Registration]:
    """Of its algorithm and its problem, if they are not built in."""
    return list(filter(None, (REGISTERED.algorithms.get(run.method.algorithm), problem_registration(run.problem))))


def fault(error: BaseException, run: RunSpec | None = None) -> str:
    """The error in a line, after its place in a plug-in or else that of the run's `register`. Empty with neither."""
    files = {plugin.path for plugin in _loaded}
    frames = [(frame.filename, frame.lineno) for frame in traceback.extract_tb(error.__traceback__)]
    frames += getattr(error, "worker_frames", ())
    what = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
    if isinstance(error, SyntaxError) and error.filename:
        frames.append((error.filename, error.lineno))
        what = f"{type(error).__name__}: {error.msg}"
    if not (own := [k for k, (file, _) in enumerate(frames) if file in files]):
        places = " or ".join(dict.fromkeys(map(str, registrations(run) if run else ())))
        return places and f"In the problem or algorithm that is registered in {places}: {what}"
    # A file beside the plug-in is the user's too.
    folder = Path(frames[own[-1]][0]).parent
    beside = [frame for frame in frames[own[-1] + 1 :] if Path(frame[0]).parent == folder][-1:]
    return ", then ".join(f"{Path(file).name}, line {line}" for file, line in (frames[own[-1]], *beside)) + f": {what}"


@dataclass(frozen=True)
class Parcel:
    """A run on its way to a worker, with all that the worker needs to know its names."""

    packed: bytes  # its parameters may be of a plug-in's class, which must be loaded before they are unpacked
    plugins: tuple[Plugin, ...] = ()
    pilot: Result | None = None
    built_in: str = ""  # the name of its problem, if that is one of ours
    algorithm: Copy | None = None  # if it was given as an object

    @classmethod
    def of(cls, run: RunSpec) -> "Parcel":
        algorithm, is_given = GIVEN_ALGORITHMS.get(run.method.algorithm), isinstance(run.problem, GivenProblem)
        built_in = "" if is_given or run.problem.definition or problem_registration(run.problem) else run.problem.name
        if not (algorithm or is_given or registrations(run)):
            return cls(pickle.dumps(run), built_in=built_in)
        import cloudpickle

        packed = (cloudpickle if algorithm else pickle).dumps(run)  # a notebook's class cannot be imported
        return cls(packed, tuple(_loaded), PILOTS.get(run.problem.build()), built_in, algorithm)

    def opened(self) -> RunSpec:
        if self.built_in.lower() in map(str.lower, REGISTERED.problems):
            _forget()  # a cluster's worker still has an earlier plug-in's problem under that name
        if self.plugins:
            _use(self.plugins)
        if self.algorithm:
            receive(self.algorithm)
        run: RunSpec = pickle.loads(self.packed)
        problem = run.problem.build()
        if self.pilot and (problem not in PILOTS or PILOTS[problem].F.tobytes() != self.pilot.F.tobytes()):
            PILOTS[problem] = self.pilot
            problem_scorer.cache_clear()
        return run


def _use(plugins: tuple[Plugin, ...]) -> None:
    """In place of any others: a cluster's worker outlives an edit."""
    if list(plugins) == _loaded:
        return
    _forget()
    try:
        for plugin in plugins:
            _loaded.append(plugin)
            _execute(plugin)
    except BaseException:
        _forget()
        raise


def _forget() -> None:
    for known, registered in ((PROBLEMS, REGISTERED.problems), (ALGORITHMS, REGISTERED.algorithms)):
        for name in list(registered):
            del known[name], registered[name]
    PROBLEMS.update(BUILT_IN)
    _loaded.clear()
    PILOTS.clear()
    spec.built.cache_clear()


def _execute(plugin: Plugin) -> None:
    import cloudpickle

    path, before = Path(plugin.path), len(REGISTERED.problems) + len(REGISTERED.algorithms)
    module = sys.modules[f"mofalr_plugin_{len(_loaded)}"] = ModuleType(f"mofalr_plugin_{len(_loaded)}")
    module.__file__, REGISTERED.loading = plugin.path, plugin.digest
    cloudpickle.register_pickle_by_value(module)  # for `workers`, which cannot import it
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))  # last, so that a file there cannot take a library's place
    try:
        with redirect_stdout(sys.stderr):  # standard output may be JSON
            exec(compile(plugin.source, plugin.path, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        raise InputError(fault(error) or f"{path.name} is not a Python file: {error}") from None
    finally:
        REGISTERED.loading = ""
    if len(REGISTERED.problems) + len(REGISTERED.algorithms) == before:
        raise InputError(f"{path.name} registers nothing. Call register(…) in it, outside any `if __name__` block.")
