"""The player on a page, and what can be taken away from it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import streamlit as st

from mofalr.algorithms import CAVEAT_MARK, get_algorithm
from mofalr.errors import InputError
from mofalr.files.writers.solutions import solution_table
from mofalr.files.writers.spreadsheets import csv_bytes
from mofalr.pareto import Array
from mofalr.plugins.loading import registrations
from mofalr.result import Result
from mofalr.spec import RunSpec
from mofalr.ui.state import links, session
from mofalr.ui.state.connection import Report, connection
from mofalr.ui.widgets import components, equations, known_designs, run_controls, uploaded_fronts
from mofalr.ui.widgets.downloads import download
from mofalr.ui.widgets.embedding import embed_code
from mofalr.ui.widgets.pilot_progress import are_ready
from mofalr.ui.widgets.progress import wait_for
from mofalr.viz.formatting import counted, markdown
from mofalr.viz.objective_space import objective_names
from mofalr.viz.playback.recording import Recording, RunSummary, recording_of
from mofalr.viz.playback.roles import own_formulas
from mofalr.viz.playback.scene import scene
from mofalr.viz.theme import Json


@dataclass
class _WatchedRuns:
    """Holding a recording keeps it alive."""

    current: Recording | None = None
    previous: RunSummary | None = None


def watched_recording(spec: RunSpec, reference: Array | None = None) -> tuple[Recording, RunSummary | None]:
    """Make this the visitor's current run. The one before it stays, if their scores can be compared."""
    watched = connection().recordings.setdefault("watched", _WatchedRuns())
    recording = recording_of(spec, reference)
    if recording is not watched.current:
        if watched.current is not None and watched.current.curve():
            watched.previous = watched.current.summary
        watched.current = recording
    if (before := watched.previous) and (before.token == recording.token or before.scorer_key != recording.scorer_key):
        watched.previous = None
    return recording, watched.previous


def watch(*, around: int, has_downloads: bool = True, can_be_embedded: bool = False) -> None:
    """Play the page's run. `around` is the height, in pixels, that the rest of the page needs."""
    state = session.state()
    spec = known_designs.run_of(state)
    reference, overlay = uploaded_fronts.points_of(state, "reference"), uploaded_fronts.points_of(state, "overlay")
    if reference is None and not are_ready(spec.problem):
        return
    recording, previous = watched_recording(spec, reference)
    title = f"{spec.method.label} on {spec.problem.name}"
    title += f", from {counted(len(spec.method.start), 'known design')}" * bool(spec.method.start)
    content = scene({title: recording}, previous=previous, reference=reference, overlay=overlay)
    notes = [*own_formulas(spec.method), caveat(spec.method.algorithm)]
    notes += [run_controls.attraction_advice(spec), recording.scorer.caveat]
    content |= {"title": title, "note": " ".join(filter(None, notes)), "around": around}
    play(content)
    recording.frames.want()  # so that the first frame is ready when the browser asks for it
    if has_downloads:
        with st.container(horizontal=True, gap="xsmall"):
            downloads(spec, recording, content, reference, overlay)
            if can_be_embedded and links.fits_a_link(spec.problem) and not spec.method.start:
                embed_code(links.run_query(spec), title)


def finished_recording() -> Recording | None:
    """The page's run, if it has a result. If not, this shows its progress or why it failed."""
    spec, reference = known_designs.run_of(session.state()), uploaded_fronts.points_of(session.state(), "reference")
    if reference is None and not are_ready(spec.problem):
        return None
    recording, _ = watched_recording(spec, reference)
    if not recording.frames.done:
        wait_for("run", partial(_report, recording))
    elif recording.recorded.result is None:
        st.error(markdown(recording.frames.message))
    else:
        return recording
    return None


def _report(recording: Recording) -> Report:
    spent = recording.curve()[-1][1] if recording.curve() else 0
    text = recording.frames.message or f"{spent:,} evaluations"
    return Report(spent / recording.budget, text, not _has_ended(recording))


def _has_ended(recording: Recording) -> bool:
    recording.frames.want()
    return recording.frames.done


def play(content: Json) -> None:
    components.mount("player", content, f"{session.visitor().page.name}-player")


def caveat(algorithm: str) -> str:
    entry = get_algorithm(algorithm)
    return f"† {entry.title}: {entry.caveat}" if entry.caveat else ""


def downloads(
    spec: RunSpec, recording: Recording, content: Json, reference: Array | None, overlay: Array | None
) -> None:
    changed = "-changed" * bool(equations.changed_in(spec))
    stem = f"{spec.problem.name}-{spec.method.algorithm}{changed}-seed{spec.method.seed}"

    def offer(label: str, make: Callable[[Result], bytes], name: str, help: str) -> None:
        def checked() -> bytes:
            if recording.recorded.result is None:
                raise InputError(recording.frames.message)
            return make(recording.recorded.result)

        download(label, checked, name, waits_for=partial(_has_ended, recording), help=help)

    def archive(result: Result) -> bytes:
        return csv_bytes(*solution_table(recording.problem, result))

    def curve(result: Result) -> bytes:
        return csv_bytes(
            ["generation", "evaluations", "igd" if recording.measure == "IGD" else "hv"], recording.curve()
        )

    def animation(result: Result) -> bytes:
        from mofalr.viz.playback.export_gif import gif_bytes  # Pillow is slow to import

        return gif_bytes(recording, content["title"], reference, overlay)

    offer(
        "Archive CSV",
        archive,
        f"{stem}-archive.csv",
        "Download the final solutions, with their variables and objectives.",
    )
    offer("Curve CSV", curve, f"{stem}-curve.csv", "Download the score of each frame of the player.")
    download_html([recording], content, f"{stem}.html")
    offer("GIF", animation, f"{stem}.gif", "Download the run as an animation for slides.")
    if lacking := _lacking_letters(content["title"], *objective_names(recording.problem)):
        st.caption(markdown(f"The server has no font for {lacking[:12]}, so the GIF shows ? instead."), width="content")
    # Only when asked for: the browser takes a while to load what colours code.
    if (fold := st.popover("Python", icon=":material/code:", key="python", on_change="rerun")).open:
        fold.code(python_for(spec), wrap_lines=True, width=560)
        fold.caption(
            "This script repeats the run. On a different processor, the same seed can give a different result."
        )


def download_html(recordings: Sequence[Recording], content: Json, name: str) -> None:
    def page() -> bytes:
        from mofalr.viz.playback.export_html import html_bytes

        return html_bytes(recordings, content)

    def have_ended() -> bool:
        return all([_has_ended(recording) for recording in recordings])  # noqa: C419 (asking keeps each computing)

    download("HTML", page, name, waits_for=have_ended, help="Download this player as one file that works offline.")


def _lacking_letters(*texts: str) -> str:
    if all(text.replace(CAVEAT_MARK, "").isascii() for text in texts):
        return ""
    from mofalr.viz.playback.fonts import lacking_letters  # Pillow is slow to import

    return "".join(dict.fromkeys("".join(map(lacking_letters, texts))))


def python_for(spec: RunSpec) -> str:
    """A script that repeats the run."""
    method = spec.method
    settings = {"seed": method.seed, "evaluations": method.evaluations} | spec.changed()
    settings |= {"start": [list(row) for row in method.start]} if method.start else {}  # type: ignore[dict-item]
    keywords = ", ".join(f"{name}={value!r}" for name, value in settings.items())
    if spec.problem.definition:
        lines = "".join(f"    {line!r}\n" for line in spec.problem.definition.splitlines(keepends=True))
        start = f"from mofalr import minimize, parse_problem\n\nproblem = parse_problem(\n{lines})"
    else:
        sizes = "".join(f", {name}={size}" for name, size in spec.problem.sizes.items())
        start = f"from mofalr import get_problem, minimize\n\nproblem = get_problem({spec.problem.name!r}{sizes})"
    for file in dict.fromkeys(Path(place.file).name for place in registrations(spec)):
        start = f"import runpy\n\nrunpy.run_path({file!r})  # the plug-in\n{start}"
    return f"{start}\nresult = minimize(problem, {method.algorithm!r}, {keywords})\nprint(result.F)\n"
