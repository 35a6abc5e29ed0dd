"""Gather the topics' parameters under their names."""

import importlib
import pkgutil

from ews.errors import InputError, quoted, suggestion
from ews.parameters import topics
from ews.parameters.kinds import Parameter

_modules = sorted(
    (importlib.import_module(f"{topics.__name__}.{m.name}") for m in pkgutil.iter_modules(topics.__path__)),
    key=lambda module: module.ORDER,
)
TOPICS: dict[str, tuple[Parameter, ...]] = {module.TITLE: module.PARAMETERS for module in _modules}
RETIRED = frozenset(name for module in _modules for name in getattr(module, "RETIRED", ()))
REGISTRY: dict[str, Parameter] = {}
for _parameter in (p for listed in TOPICS.values() for p in listed):
    if REGISTRY.setdefault(_parameter.name, _parameter) is not _parameter:
        raise ValueError(f"The parameter {_parameter.name} is declared twice")


def lookup(name: str) -> Parameter:
    if name in RETIRED:
        raise InputError(f"{quoted(name)} is no longer a setting. Leave it out.")
    if name not in REGISTRY:
        raise InputError(f"There is no parameter {quoted(name)}. {suggestion(name, REGISTRY)}")
    return REGISTRY[name]
