"""Writes the reference for railmath from its docstrings. Run: make docs"""

import dataclasses
import inspect
import re
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any, get_origin, get_type_hints

import railmath

PAGE = Path(__file__).with_name("railmath-reference.md")

_INTRODUCTION = """\
<!-- Generated from the docstrings by `make docs`. -->
# railmath reference

Every name that `railmath` exports, and the results that its functions return.
[railmath in a notebook](railmath.md) shows them at work.
"""
_SECTION = re.compile(r"^(Args|Attributes):\n((?: {4}.*\n?)+)", re.MULTILINE)


def page() -> str:
    exported = {name: getattr(railmath, name) for name in sorted(railmath.__all__, key=str.lower)}
    returned = {
        result.__name__: result
        for item in exported.values()
        if inspect.isfunction(item)
        and _is_ours(result := _result_of(item))
        and result.__name__ not in exported
    }
    parts = [_INTRODUCTION, ", ".join(f"[{name}](#{name.lower()})" for name in exported) + "\n"]
    for title, items in (("Names", exported), ("Results", dict(sorted(returned.items())))):
        parts.append(f"## {title}\n")
        for name, item in items.items():
            parts += _entry(name, item, is_called=title == "Names")
    return "\n".join(parts)


def _entry(name: str, item: Any, is_called: bool) -> Iterator[str]:
    yield f"### {name}\n"
    is_result = dataclasses.is_dataclass(item) and not issubclass(item, railmath.Law)
    if is_called and not is_result and not inspect.isabstract(item):
        yield f"```python\n{name}{_arguments(item)}\n```\n"
    yield _SECTION.sub(_as_list, inspect.getdoc(item) + "\n")
    if is_result:
        names = [field.name for field in dataclasses.fields(item) if field.name[0] != "_"]
        yield f"Fields: {', '.join(f'`{field}`' for field in names)}.\n"
    if inspect.isclass(item) and (rows := list(_members(item))):
        yield "| Member | Gives |\n|---|---|\n" + "".join(rows)


def _members(owner: type) -> Iterator[str]:
    """A family of laws lists only what it adds to `Law`."""
    for name, member in vars(owner).items():
        is_inherited = any(hasattr(base, name) for base in owner.__bases__)
        is_value = isinstance(member, property | cached_property)
        if name[0] != "_" and not is_inherited and (is_value or inspect.isfunction(member)):
            call = name if is_value else name + _arguments(member, skipped=1)
            text = " ".join((inspect.getdoc(member) or "").split()).replace("|", "\\|")
            yield f"| `{call}` | {text} |\n"


def _arguments(function: Any, skipped: int = 0) -> str:
    """With defaults, and without types."""
    parameters = list(inspect.signature(function).parameters.values())[skipped:]
    bare = inspect.Signature([p.replace(annotation=p.empty) for p in parameters])
    return re.sub(r"<class '[\w.]+\.(\w+)'>", r"\1", str(bare))


def _as_list(section: re.Match[str]) -> str:
    items = re.split(r"^ {4}(?=\S)", section[2], flags=re.MULTILINE)[1:]
    pairs = (" ".join(item.split()).split(": ", 1) for item in items)
    return "".join(f"- `{name}`: {text}\n" for name, text in pairs)


def _result_of(function: Any) -> Any:
    hint = get_type_hints(function).get("return")
    return get_origin(hint) or hint


def _is_ours(result: Any) -> bool:
    return inspect.isclass(result) and result.__module__.startswith("railmath")


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
