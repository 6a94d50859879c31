"""Reads `railcast.toml`, and turns what is wrong with it into plain messages."""

import codecs
import difflib
import re
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, get_args

from pydantic import ValidationError

from schemas.errors import BadSettings
from schemas.settings import Settings
from schemas.settings.operations import PublishSettings
from schemas.settings.section import Section


def load_settings(path: Path) -> Settings:
    """The settings in `path`, or the defaults if there is no such file."""
    if not path.exists():
        return Settings()
    try:
        values = tomllib.loads(_text(path, "strict"))
    except UnicodeDecodeError:
        raise BadSettings(f"{path} is not UTF-8 text. Save it as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        raise BadSettings(f"{path} is not valid TOML: {error}. Correct that line.") from None
    except OSError as error:
        raise BadSettings(f"{path} cannot be read: {error.strerror}.") from None
    return parse_settings(values, str(path))


def alert_settings(path: Path) -> PublishSettings:
    """Where alerts go. A mistake elsewhere in the file must not keep that from being reported."""
    with suppress(BadSettings):
        return load_settings(path).publish
    found: dict[str, Any] = {}
    with suppress(OSError):
        for line in re.findall(r"(?m)^\s*(?:publish\.)?(webhook_.*)", _text(path, "replace")):
            with suppress(tomllib.TOMLDecodeError, ValidationError):
                values = tomllib.loads(line.strip())
                found |= PublishSettings(**values).model_dump(exclude_unset=True)
    return PublishSettings(**found)


def parse_settings(values: Mapping[str, Any], origin: str) -> Settings:
    try:
        return Settings.model_validate(values)
    except ValidationError as error:
        problems = (f"{origin}: {_explain(problem)}" for problem in error.errors())
        raise BadSettings("\n".join(problems)) from None


def nested_section(annotation: object) -> type[Section] | None:
    """The section that a field holds, directly or within a list or table."""
    if isinstance(annotation, type) and issubclass(annotation, Section):
        return annotation
    return next(filter(None, map(nested_section, get_args(annotation))), None)


def _text(path: Path, errors: str) -> str:
    content = path.read_bytes()
    is_utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return content.decode("utf-16" if is_utf16 else "utf-8-sig", errors)


def _explain(problem: Mapping[str, Any]) -> str:
    place = problem["loc"]
    name = "".join(f"[{p + 1}]" if isinstance(p, int) else f".{p}" for p in place).lstrip(".")
    if problem["type"] == "extra_forbidden":
        return f'unknown setting "{name}". {_suggestion(place)}'
    if problem["type"] == "missing":
        return f"{name} is missing. Add it."
    cause = problem["msg"].removeprefix("Value error, ").rstrip(".")
    if isinstance(problem["input"], dict | list):
        return f"{name}: {cause}." if name else f"{cause}."
    return f"{name} = {problem['input']!r}: {cause}."


def _suggestion(place: tuple[str | int, ...]) -> str:
    section: type[Section] = Settings
    for part in place[:-1]:
        if part in section.model_fields:
            section = nested_section(section.model_fields[str(part)].annotation) or section
    key, siblings = str(place[-1]), list(section.model_fields)
    everywhere = dict(_keys(Settings, "the top of the file"))
    if key in everywhere:
        return f"It belongs under {everywhere[key]}."
    if near := difflib.get_close_matches(key, siblings, n=1):
        return f'Did you mean "{near[0]}"?'
    if near := difflib.get_close_matches(key, everywhere, n=1):
        return f'Did you mean "{near[0]}", under {everywhere[near[0]]}?'
    return f"The known ones there are: {', '.join(siblings)}."


def _keys(section: type[Section], heading: str, prefix: str = "") -> Iterator[tuple[str, str]]:
    for name, field in section.model_fields.items():
        if inner := nested_section(field.annotation):
            yield from _keys(inner, f"[{prefix}{name}]", f"{prefix}{name}.")
        yield name, heading
