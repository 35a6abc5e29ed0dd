"""The names that the product answers to, as {owner: names}, for each kind that the docs show."""

import dataclasses
import inspect
import typing

from ews.parameters import REGISTRY, Choice
from ews.study.schema import SCHEMAS
from ews_app.topics import all_pages
from scenarios import presets
from scripts.reference import commands, json_keys, python


def _members(path, annotation, depth=3):
    for kind in typing.get_args(annotation) or [annotation]:
        if not dataclasses.is_dataclass(kind) or not depth:
            continue
        fields = {field.name: field.type for field in dataclasses.fields(kind)}
        yield path, [*fields, *(name for name in dir(kind) if not name.startswith("_"))]
        for name, inner in fields.items():
            yield from _members(f"{path}.{name}", inner, depth - 1)


def in_python():
    for package in python.PACKAGES:
        yield package, list(python.public(package))
        for name, value in python.public(package).items():
            if dataclasses.is_dataclass(value):
                yield from _members(name, value)
            elif not isinstance(value, type):
                signature = inspect.signature(value)
                yield f"{name}(...)", list(signature.parameters)
                yield from _members(f"{name}()", signature.return_annotation)


def of_commands():
    yield "ews", list(commands.declared())
    for name, command in commands.declared().items():
        flags = [flag for p in command.params for flag in (*p.opts, *p.secondary_opts) if flag.startswith("-")]
        yield f"ews {name}", flags


def in_files_and_links():
    yield "pages", [f"/{page.path}" for page in all_pages()]
    yield "presets", list(presets())
    yield "parameters", list(REGISTRY)
    yield from ((name, list(p.options)) for name, p in REGISTRY.items() if isinstance(p, Choice))
    yield "tables", list(SCHEMAS)
    yield from ((f"{name}.csv", [column.name for column in schema.columns]) for name, schema in SCHEMAS.items())


def _keys(path, shape):
    if shape.keys:
        yield path, list(shape.keys)
    for key, inner in shape.keys.items():
        yield from _keys(f"{path}.{key}", inner)


def in_json():
    for command, shape in json_keys.shapes().items():
        yield from _keys(command, shape)


KINDS = {"python": in_python, "commands": of_commands, "files": in_files_and_links, "json": in_json}
