"""Each public function's docstring has an example, and it gives what it shows."""

import doctest
import inspect

import pytest

from scripts.reference import python

FUNCTIONS = {
    name: value
    for package in python.PACKAGES
    for name, value in python.public(package).items()
    if inspect.isfunction(value)
}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_example_gives_what_it_shows(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    test = doctest.DocTestParser().get_doctest(python.example(FUNCTIONS[name]), {}, name, None, 0)
    assert any(example.want for example in test.examples)
    assert doctest.DocTestRunner().run(test).failed == 0
