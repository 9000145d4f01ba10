"""Every public name and method has an example, and it runs."""

import doctest
import inspect
from functools import cached_property

import numpy as np
import pytest

import mofalr

NAMES = {name: getattr(mofalr, name) for name in mofalr.__all__}
METHODS = {
    f"{name}.{member}": value
    for name, owner in NAMES.items()
    if inspect.isclass(owner)
    for member, value in vars(owner).items()
    if not member.startswith("_")
    and (callable(value) or isinstance(value, property | cached_property))
    and member not in getattr(owner, "__dataclass_fields__", ())
}


@pytest.mark.parametrize("name", NAMES | METHODS)
def test_the_example_runs(name):
    text = inspect.getdoc((NAMES | METHODS)[name])
    task = mofalr.Task(
        np.zeros(2), np.ones(2), True, 10, lambda X: (X + np.outer(1 - X[:, 0], [0, 1]), np.zeros(len(X)))
    )
    given = NAMES | {"task": task, "rng": np.random.default_rng(0)}  # what an algorithm's `search` is given
    example = doctest.DocTestParser().get_doctest(text, given, name, None, 0)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted and not failed
