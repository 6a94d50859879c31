"""Every setting with its default and meaning, for the commented railcast.toml and the docs."""

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import get_origin

from schemas.settings import Settings
from schemas.settings.loading import nested_section
from schemas.settings.section import Section


@dataclass(frozen=True)
class Setting:
    """`default` is written as TOML, and is None where the setting has none."""

    name: str
    default: str | None
    meaning: str
    is_required: bool


@dataclass(frozen=True)
class Group:
    """The settings under one heading. A repeated group is a list or table of entries."""

    heading: str
    meaning: str
    settings: tuple[Setting, ...]
    is_repeated: bool


def groups(
    section: type[Section] = Settings, path: str = "", heading: str = "", is_repeated: bool = False
) -> Iterator[Group]:
    settings: list[Setting] = []
    inner_groups: list[Group] = []
    for name, field in section.model_fields.items():
        inner, is_required = nested_section(field.annotation), field.is_required()
        default = None if is_required else field.get_default(call_default_factory=True)
        place = f"{path}.{name}".lstrip(".")
        if inner and isinstance(default, Section):
            inner_groups += groups(inner, place, f"[{place}]", is_repeated)
            continue
        if inner and get_origin(field.annotation) in (dict, Mapping):
            inner_groups += groups(inner, f"{place}.NAME", f"[{place}.NAME]", True)
        elif inner:
            inner_groups += groups(inner, place, f"[[{place}]]", True)
        if default or not inner:
            text = None if default is None else _toml(default)
            settings.append(Setting(name, text, _one_line(field.description), is_required))
    yield Group(heading, _one_line(section.__doc__), tuple(settings), is_repeated)
    yield from inner_groups


def _one_line(text: str | None) -> str:
    return " ".join((text or "").split())


def _toml(value: object) -> str:
    if isinstance(value, Section):
        value = value.model_dump(exclude_defaults=True)
    if isinstance(value, Mapping):
        pairs = (f"{_key(str(key))} = {_toml(item)}" for key, item in value.items())
        return f"{{ {', '.join(pairs)} }}" if value else "{}"
    if isinstance(value, tuple | list):
        return f"[{', '.join(map(_toml, value))}]"
    return json.dumps(value, ensure_ascii=False)


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _toml(name)
