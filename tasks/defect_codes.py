"""Reads a defect code, however it is spelt, and finds its family."""

import re
import unicodedata
from collections import defaultdict

import polars as pl

from schemas.settings.states import OTHER, StateSettings

# Latin letters that look like, or stand for, the Cyrillic ones in codes.
_CYRILLIC = str.maketrans("ABCEHKMOPTXYDGNVΓ,/_–—−", "АВСЕНКМОРТХУДГНВГ...---")
_CODE = re.compile(
    r"""
    (?:(?:Д[А-ЯФ]{0,5}|КОД|№|НО)[\s.:\-]*)?   # Д21.2, ДУ.22.2, код 21.2, No 21.2
    (?P<group>\d\d) (?:\s*(?P<kind>[А-Я])(?![А-Я]))?
    (?:(?:[\s.\-]+|(?<=[А-Я])) (?P<place>\d) (?P<range>-\d)?)?
    (?:[\s.]*(?P<mark>[А-Я])(?![А-Я]))?
    \.? (?:\s+[(\-\s]*[^\W\d]{3}.*)?          # a description may follow
    """,
    re.VERBOSE,
)

# Group and cause, a letter, and the place. Another catalogue's code is all in the first.
Key = tuple[str, str, str]


def _key(code: str) -> Key:
    text = unicodedata.normalize("NFKC", code).strip().upper().translate(_CYRILLIC)
    if not (found := _CODE.fullmatch(text)):
        return "".join(text.split()), "", ""
    place = "" if found["range"] else found["place"] or ""
    return found["group"], found["kind"] or found["mark"] or "", place


def _ever_wider(key: Key) -> list[Key]:
    group, letter, place = key
    lettered = [key, (group, letter, "")] if letter else []
    return [*lettered, (group, "", place), (group, "", "")]


class Catalogue:
    """The most specific entry wins, and between equal ones the user's.

    A place that is not listed, such as 26.4, goes where all listed places of its defect go.
    """

    def __init__(self, settings: StateSettings) -> None:
        shipped = settings.all_families() if settings.use_shipped_codes else ()
        listed = [(f.name, f.codes) for f in (*shipped, *settings.families)]
        listed += settings.codes.items()
        self._listed = {_key(code): name for name, codes in listed for code in codes}
        self._implied: dict[Key, list[str]] = defaultdict(list)
        for key, name in self._listed.items():
            for wider in {(key[0], key[1], ""), (key[0], "", "")}:
                self._implied[wider].append(name)

    def family_of(self, code: str) -> str | None:
        for key in _ever_wider(_key(code)):
            if key in self._listed:
                return self._listed[key]
            if len(names := set(self._implied.get(key, ()))) == 1:
                return names.pop()
        return None


def families_of(codes: pl.Series, settings: StateSettings, unknown: str = OTHER) -> pl.Series:
    """The name of each rail defect's family. Null where the code is blank."""
    catalogue = Catalogue(settings)
    written = (code for code in codes.drop_nulls().unique() if any(map(str.isalnum, code)))
    names = {code: catalogue.family_of(code) or unknown for code in written}
    return codes.replace_strict(names, default=None, return_dtype=pl.String).cast(pl.String)
