"""Chooses the code page of a file that is not Unicode, or says that it cannot be told.

General detectors are often wrong on short tables. Here the railway's own words decide; then the
look of the other words, with a warning.
"""

import re

from tasks.ingest.reading.refusal import Refusal, quoted, setting
from tasks.ingest.reading.vocabulary import every_word

_CYRILLIC = ("cp1251", "cp866", "koi8-u")
_LATIN = ("cp1252", "cp1254", "cp1250")
_WORD = re.compile(r"[A-Za-z]*[^\x00-\x7f\s«»–—№°“”„’…·](?:[A-Za-z]|[^\x00-\x7f\s«»–—№°“”„’…·])*")
_CYRILLIC_WORD = re.compile(r"[А-ЯЁІЇЄҐЎ]?[а-яёіїєґўi]+|[А-ЯЁІЇЄҐЎI]+")
_LATIN_WORD = re.compile(r"(?=.*[A-Za-z])[A-Za-zÀ-ÖØ-öø-ž]+")
_RAILWAY_CODE = re.compile(r"\bР-?(?:43|50|65|75)\b|\b(?:ДУ|ДО|ДС|ДР)\.\d|\b30[ВГ]\.\d")
# These make up nine tenths of a Russian or Ukrainian text, and half of the alphabet.
_COMMON_LETTERS = frozenset("оеаинтсрвлкмдпуяіз")


def choose_code_page(sample: bytes) -> tuple[str, tuple[str, ...]]:
    """The code page of these lines, and a warning if it rests on the look of the words alone."""
    texts = {page: text for page in _CYRILLIC + _LATIN if (text := _decoded(sample, page))}
    words = {page: list(dict.fromkeys(_WORD.findall(text))) for page, text in texts.items()}
    if signs_only := [page for page in ("cp1252", "cp1251") if words.get(page) == []]:
        return signs_only[0], ()
    known = {page: _n_known(texts[page], words[page]) for page in texts}
    likeliest = [page for page in texts if known[page] == max(known.values()) > 0]
    if len({texts[page] for page in likeliest}) == 1:
        return likeliest[0], ()
    fitting = [page for page in likeliest or texts if _looks_right(page, words[page])]
    if len({texts[page] for page in fitting}) == 1:
        page = fitting[0]
        example = quoted(max(words[page], key=len))
        return page, (f"read as {page}, as in {example}. If that is wrong, {setting('encoding')}.",)
    shown = [page for page in fitting or ("cp1251", "cp1252") if words.get(page)]
    readings = ", ".join(f"{page} gives {quoted(max(words[page], key=len), 20)}" for page in shown)
    example = setting(f'encoding = "{shown[0] if shown else "cp1251"}" or the like')
    raise Refusal(
        f"it is not UTF-8, and its encoding cannot be told{f' ({readings})' if shown else ''}. "
        f"Save it as UTF-8, or {example}."
    )


def _decoded(sample: bytes, page: str) -> str | None:
    try:
        return sample.decode(page)
    except UnicodeDecodeError:
        return None


def _n_known(text: str, words: list[str]) -> int:
    n_words = sum(len(word) > 3 and word.lower() in every_word() for word in words)
    return n_words + len(set(_RAILWAY_CODE.findall(text)))


def _looks_right(page: str, words: list[str]) -> bool:
    if page in _LATIN:
        accented = sum(not letter.isascii() for word in words for letter in word)
        is_mostly_plain = 2 * accented <= sum(map(len, words))
        return bool(words) and is_mostly_plain and all(map(_LATIN_WORD.fullmatch, words))
    sound = [word for word in words if _CYRILLIC_WORD.fullmatch(word)]
    letters = "".join(word.lower() for word in sound if len(word) > 3)
    n_common = sum(letter in _COMMON_LETTERS for letter in letters)
    return len(sound) >= 0.9 * len(words) and len(letters) >= 6 and n_common >= 0.8 * len(letters)
