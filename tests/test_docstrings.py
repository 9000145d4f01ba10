"""Every public name and method has an example, and it runs."""

import doctest
import inspect

import pytest

import mofalr

NAMES = {name: getattr(mofalr, name) for name in mofalr.__all__}
METHODS = {
    f"{name}.{member}": value
    for name, owner in NAMES.items()
    if inspect.isclass(owner)
    for member, value in vars(owner).items()
    if not member.startswith("_") and hasattr(value, "__get__")
}


@pytest.mark.parametrize("name", NAMES | METHODS)
def test_the_example_runs(name):
    text = inspect.getdoc((NAMES | METHODS)[name])
    example = doctest.DocTestParser().get_doctest(text, dict(NAMES), name, None, 0)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted and not failed
