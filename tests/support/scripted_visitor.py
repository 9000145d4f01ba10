"""A visitor without a browser: a real Streamlit connection, and the requests that the player makes."""

import http.client
import json
import time
from dataclasses import dataclass, field

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

from mofalr.viz.playback.chunks import decode

_PATIENCE = 120  # seconds for any one answer


@dataclass
class Screen:
    """What one rerun showed."""

    token: str = ""
    fragment: str = ""
    widgets: dict[str, str] = field(default_factory=dict)  # label → id
    alerts: list[str] = field(default_factory=list)
    progress: str = ""


class Visitor:
    def __init__(self, port: int, page: str = "", query: str = "") -> None:
        self._page, self.query = page, query
        self._web = http.client.HTTPConnection("127.0.0.1", port, timeout=_PATIENCE)
        address = f"127.0.0.1:{port}"
        self._socket = connect(
            f"ws://{address}/_stcore/stream",
            origin=f"http://{address}",
            subprotocols=["streamlit"],
            max_size=None,
            proxy=None,
            open_timeout=_PATIENCE,
        ).__enter__()
        self.alerts: list[str] = []
        self.received = 0  # frames of the current run
        self.screen = self.rerun()

    def rerun(self, fragment: str = "", **widget: object) -> Screen:
        message = BackMsg()
        request = message.rerun_script
        request.page_name, request.query_string, request.fragment_id = self._page, self.query, fragment
        if widget:
            request.widget_states.widgets.add(**widget)
        self._socket.send(message.SerializeToString())
        screen = Screen()
        while True:
            answer = ForwardMsg.FromString(self._socket.recv(_PATIENCE))
            if answer.HasField("page_info_changed"):
                self.query = answer.page_info_changed.query_string
            elif answer.HasField("delta"):
                _note(screen, answer)
            elif answer.HasField("script_finished") and answer.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN:
                self.alerts += screen.alerts
                return screen

    def slide(self, label: str, stop: str) -> None:
        self.screen = self.rerun(id=self.screen.widgets[label], string_array_value={"data": [stop]})
        self.received = 0

    def press(self, label: str) -> None:
        self.screen = self.rerun(id=self.screen.widgets[label], trigger_value=True)

    def poll(self) -> tuple[list[dict], bool]:
        """The next frames, and whether they are the last."""
        for _ in range(2):  # the server closes a connection that has been idle
            try:
                self._web.request("GET", f"/player/streams/{self.screen.token}/frames/{self.received}")
                response = self._web.getresponse()
                break
            except ConnectionError:
                self._web.close()
        if response.status != 200:
            raise RuntimeError(f"The frames came with status {response.status}.")
        chunks = list(decode(response.read()))
        self.received += len(chunks)
        return chunks, response.headers["X-Done"] == "1"

    def watch(self, seconds: float) -> dict | None:
        """Ask for frames as the player does. Returns the last frame if the run ended in time."""
        deadline, last = time.monotonic() + seconds, None
        while time.monotonic() < deadline:
            chunks, done = self.poll()
            last = chunks[-1] if chunks else last
            if done:
                self.rerun(self.screen.fragment)  # the player reports the end
                return last
            time.sleep(0.25)
        return None

    def close(self) -> None:
        self._web.close()
        self._socket.close()


def _note(screen: Screen, answer: ForwardMsg) -> None:
    element = answer.delta.new_element
    kind = element.WhichOneof("type")
    if kind == "bidi_component":
        data = json.loads(element.bidi_component.json)
        if data["kind"] == "player":
            screen.token, screen.fragment = json.loads(data["json"])["runs"][0]["token"], answer.delta.fragment_id
    elif kind in ("slider", "button"):
        screen.widgets[getattr(element, kind).label] = getattr(element, kind).id
    elif kind == "progress":
        screen.progress, screen.fragment = element.progress.text, answer.delta.fragment_id
    elif kind in ("alert", "exception"):
        screen.alerts.append(str(getattr(element, kind)))
