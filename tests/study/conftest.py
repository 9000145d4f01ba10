import pytest

from mofalr.study.execution.engine import Engine, SharingPolicy
from mofalr.study.storage.store import Store


@pytest.fixture
def store(tmp_path):
    opened = Store(tmp_path / "runs.sqlite")
    yield opened
    opened.close()


@pytest.fixture
def engine_on(store):
    """Makes engines, and closes them after the test."""
    made = []

    def make(pool, **sharing):
        made.append(Engine(store, pool, SharingPolicy(**{"linger": 0.3, **sharing})))
        return made[-1]

    yield make
    for engine in made:
        engine.close()
