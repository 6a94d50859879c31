"""What a release offers to programs, a line for each fact.

It runs against any release, so it imports nothing of ours but through a released name, or lazily.
"""

import argparse
import dataclasses
import inspect
from importlib import import_module
from typing import get_type_hints


def surface(cli_module):
    parser = import_module(cli_module)._parser()
    return {*_commands(parser, "railcast"), *_settings(), *_columns(), *_names()}


def _commands(parser, name):
    positional = [action for action in parser._actions if not action.option_strings]
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for command, inner in action.choices.items():
                yield from _commands(inner, f"{name} {command}")
        yield from (f"command {name} {flag} takes {action.nargs}" for flag in action.option_strings)
    needed = [a.metavar for a in parser._actions if a.required and a in positional]
    needed += [a.option_strings[0] for a in parser._actions if a.required and a not in positional]
    yield f"command {name} needs {needed}"


def _settings():
    from schemas.settings.catalogue import groups

    for group in groups():
        for setting in group.settings:
            yield f"setting {group.heading} {setting.name}"


def _columns():
    from schemas.inputs import DATASETS
    from warehouse.publishing import PUBLISHED_TABLES

    for table in (*DATASETS.values(), *PUBLISHED_TABLES):
        for column in table.columns:
            yield f"column {table.full_name}.{column.name} {column.type.value}"
            yield from (f"value {table.full_name}.{column.name} {v}" for v in column.one_of)


def _names():
    for module in map(import_module, ("railmath", "flows.pipeline")):
        for name in module.__all__:
            offered = getattr(module, name)
            yield from _describe(f"{module.__name__}.{name}", getattr(offered, "fn", offered))


def _describe(name, offered):
    yield from _arguments(name, offered)
    if inspect.isclass(offered):
        yield from _members(name, offered)
    elif dataclasses.is_dataclass(returned := get_type_hints(offered).get("return")):
        yield from _members(f"{name}()", returned)


def _members(name, kind):
    fields = [f.name for f in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    for member in {*dir(kind), *fields}:
        if not member.startswith("_"):
            yield f"name {name}.{member}"
            if inspect.isroutine(method := getattr(kind, member, None)) and callable(method):
                yield from _arguments(f"{name}.{member}", method)


def _arguments(name, function):
    parameters = inspect.signature(function).parameters.values()
    yield f"name {name} needs {[p.name for p in parameters if p.default is p.empty]}"
    for place, parameter in enumerate(parameters):
        by_place = "" if parameter.kind is parameter.KEYWORD_ONLY else f" at {place}"
        yield f"name {name} takes {parameter.name}{by_place}"
