"""The player on a page, and what can be taken away from it."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import streamlit as st

from mofalr.algorithms import CAVEAT_MARK, get_algorithm, label_of
from mofalr.files.writers.solutions import solution_table
from mofalr.files.writers.spreadsheets import csv_bytes
from mofalr.pareto import Array
from mofalr.plugins.loading import registrations
from mofalr.result import Result
from mofalr.spec import RunSpec
from mofalr.ui.state import links, session
from mofalr.ui.widgets import components, run_controls
from mofalr.ui.widgets.downloads import download
from mofalr.ui.widgets.embedding import embed_code
from mofalr.ui.widgets.pilot_progress import are_ready
from mofalr.ui.widgets.uploads import uploaded_front
from mofalr.viz.formatting import markdown
from mofalr.viz.objective_space import objective_names
from mofalr.viz.playback.recording import Recording, recording_of
from mofalr.viz.playback.scene import scene
from mofalr.viz.theme import Json


@dataclass
class _WatchedRuns:
    """Holding a recording keeps it alive."""

    current: Recording | None = None
    previous: Recording | None = None


def watched_recording(spec: RunSpec, reference: Array | None = None) -> tuple[Recording, Recording | None]:
    """Make this the visitor's current run. The one before it stays, if their scores can be compared."""
    watched = session.connection().recordings.setdefault("watched", _WatchedRuns())
    recording = recording_of(spec, reference)
    if recording is not watched.current:
        if watched.current is not None and watched.current.curve():
            watched.previous = watched.current
        watched.current = recording
    if watched.previous is recording or (watched.previous and watched.previous.scorer_key != recording.scorer_key):
        watched.previous = None
    return recording, watched.previous


def watch(
    spec: RunSpec,
    *,
    around: int,
    front_is_reference: bool = False,
    has_downloads: bool = True,
    can_be_embedded: bool = False,
) -> None:
    """Play one run. `around` is the height, in pixels, that the rest of the page needs.

    An uploaded front is laid over the plot, or else IGD is measured against it.
    """
    reference = uploaded_front(spec.problem, "reference") if front_is_reference else None
    overlay = None if front_is_reference else uploaded_front(spec.problem, "overlay")
    if reference is None and not are_ready(spec.problem):
        return
    recording, previous = watched_recording(spec, reference)
    title = f"{label_of(spec.method.algorithm)} on {spec.problem.name}"
    content = scene({title: recording}, previous=previous, reference=reference, overlay=overlay)
    result = recording.recorded.result
    notes = [caveat(spec.method.algorithm), run_controls.attraction_advice(spec), *(result.warnings if result else ())]
    notes.append(recording.scorer.caveat)
    content |= {"title": title, "note": " ".join(filter(None, dict.fromkeys(notes))), "around": around}
    play(content)
    if has_downloads:
        with st.container(horizontal=True, gap="xsmall"):
            downloads(spec, recording, content, reference, overlay)
            if can_be_embedded and links.problem_query(spec.problem):
                embed_code(links.run_query(spec), title)


def with_result(spec: RunSpec, show: Callable[[Recording, Result], None]) -> None:
    """Call `show` with the run's result, after a progress bar if it is still being computed."""
    if (reference := uploaded_front(spec.problem, "reference")) is None and not are_ready(spec.problem):
        return
    stream = (recording := watched_recording(spec, reference)[0]).frames
    if recording.recorded.result is not None:
        show(recording, recording.recorded.result)
    elif stream.done:
        st.error(markdown(stream.message))
    else:
        _wait_for(spec)


@st.fragment(run_every=0.5)
def _wait_for(spec: RunSpec) -> None:
    recording = watched_recording(spec, uploaded_front(spec.problem, "reference"))[0]
    recording.frames.want()
    if recording.frames.done:
        session.keep_notices()
        st.rerun()
    spent = recording.curve()[-1][1] if recording.curve() else 0
    st.progress(spent / recording.budget, recording.frames.message or f"{spent:,} evaluations")


def play(content: Json) -> None:
    # The player reports when its runs are complete or lost; either way, a rerun is all that is needed.
    # Never call this in a fragment: a change made in the same instant would then rerun only the fragment, unseen.
    components.mount("player", content, f"{session.visitor().page}-player", lambda event: session.keep_notices())


def caveat(algorithm: str) -> str:
    entry = get_algorithm(algorithm)
    return f"† {entry.title}: {entry.caveat}" if entry.caveat else ""


def downloads(
    spec: RunSpec, recording: Recording, content: Json, reference: Array | None, overlay: Array | None
) -> None:
    result = recording.recorded.result
    stem = f"{spec.problem.name}-{spec.method.algorithm}-seed{spec.method.seed}"

    def archive() -> bytes:
        return csv_bytes(*solution_table(recording.problem, result)) if result else b""

    def curve() -> bytes:
        return csv_bytes(
            ["generation", "evaluations", "igd" if recording.measure == "IGD" else "hv"], recording.curve()
        )

    def page() -> bytes:
        from mofalr.viz.playback.export_html import html_bytes

        return html_bytes(recording, content)

    def animation() -> bytes:
        from mofalr.viz.playback.export_gif import gif_bytes  # Pillow is slow to import

        return gif_bytes(recording, content["title"], reference, overlay)

    ready = result is not None
    download(
        "Archive CSV", archive, f"{stem}-archive.csv", ready=ready, help="The final result: variables, then objectives."
    )
    download("Curve CSV", curve, f"{stem}-curve.csv", ready=ready, help=f"{recording.measure} at each frame.")
    download("HTML", page, f"{stem}.html", ready=ready, help="This player in one file, which works offline.")
    download("GIF", animation, f"{stem}.gif", ready=ready, help="An animation for slides.")
    if lacking := _lacking_letters(content["title"], *objective_names(recording.problem)):
        st.caption(markdown(f"The server has no font for {lacking[:12]}, so the GIF has ? instead."), width="content")
    # Only when asked for: the browser takes a while to load what colours code.
    if (fold := st.popover("Python", icon=":material/code:", key="python", on_change="rerun")).open:
        fold.code(python_for(spec), wrap_lines=True, width=560)
        fold.caption("On another processor, the same seed can give another run.")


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
