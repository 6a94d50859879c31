"""The words that railcast knows, from the files in words/: one for each language."""

import re
import tomllib
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import product
from pathlib import Path
from typing import Any
from unicodedata import normalize

# Letters that are often typed as their plain neighbours, and marks that have many shapes.
_PLAIN = str.maketrans("əıқғҳґ", "eiкгхг", "'’‘`ʻʼ")
_ACCENTS = re.compile("[\u0300-\u036f]")
_WORD = re.compile(r"[^\W_]+")


def words_of(text: str) -> list[str]:
    return _WORD.findall(_ACCENTS.sub("", normalize("NFKD", text).casefold()).translate(_PLAIN))


@lru_cache(maxsize=100_000)
def fold(text: str) -> str:
    """What is left of a text without case, accents, spaces and punctuation."""
    return "".join(words_of(text)) or text.strip()


@cache
def listed(name: str) -> tuple[str, ...]:
    """A plain list, as it is written, in all languages."""
    return tuple(word for language in _languages() for word in language.get(name, ()))


@cache
def spellings(*section: str) -> dict[str, frozenset[str]]:
    """For each name in a section, the folded words for it."""
    found: dict[str, frozenset[str]] = {}
    for entries in _languages():
        for key in section:
            entries = entries.get(key, {})
        for name, words in entries.items():
            found[name] = found.get(name, frozenset()) | {f for word in words for f in _forms(word)}
    return found


@cache
def meanings(*section: str) -> dict[str, str]:
    """For each folded word in a section, the name that it stands for."""
    return {
        word: name for name, words in spellings(*section).items() for word in {*words, fold(name)}
    }


def hinted_by(text: str, *section: str) -> set[str]:
    """The names in a section that have the beginning of one of the text's words."""
    words = words_of(text)
    stems = spellings(*section)
    return {name for name in stems if any(w.startswith(tuple(stems[name])) for w in words)}


@cache
def months() -> dict[str, int]:
    """Month numbers by folded name, and by every abbreviation that fits one month only."""
    numbers: dict[str, set[int]] = {}
    for language in _languages():
        for number, names in enumerate(language["months"], start=1):
            for name in map(fold, names):
                for length in range(3, len(name) + 1):
                    numbers.setdefault(name[:length], set()).add(number)
    return {name: fitting.pop() for name, fitting in numbers.items() if len(fitting) == 1}


@cache
def every_word() -> frozenset[str]:
    """Each word of each entry in lower case, with its accents."""
    return frozenset(word for text in _texts(_languages()) for word in _WORD.findall(text.lower()))


def _forms(entry: str) -> set[str]:
    """Of "date|day found|", each word with bars is a choice, and an empty choice leaves it out."""
    if "|" not in entry:
        return {fold(entry)}
    choices = ({"".join(words_of(c)) for c in word.split("|")} for word in entry.split())
    return set(map("".join, product(*choices)))


def _texts(entry: Any) -> Iterator[str]:
    if isinstance(entry, str):
        yield entry
        return
    for inner in entry.values() if isinstance(entry, dict) else entry:
        yield from _texts(inner)


@cache
def _languages() -> list[dict[str, Any]]:
    files = sorted(Path(__file__).with_name("words").glob("*.toml"))
    return [tomllib.loads(file.read_text(encoding="utf-8")) for file in files]
