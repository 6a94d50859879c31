"""Which of the store's tables a connection may read and change."""

import re
from dataclasses import dataclass
from functools import lru_cache

_TEXT_OR_COMMENT = re.compile(r"'[^']*'|--.*")
_TABLE = re.compile(
    r"(?:\b(INTO|UPDATE|TRUNCATE|DELETE\s+FROM)\s+(?:\w+\.)?)?"
    r"\b((?:raw|core|ops|history|marts)\.\w+)",
    re.IGNORECASE,
)


class Undeclared(Exception):
    """A step reached for something that its declaration does not list."""


@dataclass(frozen=True)
class Access:
    holder: str
    readable: frozenset[str]
    changeable: frozenset[str]

    def check(self, sql: str) -> None:
        for table, is_changed in _tables_in(sql):
            if table not in (self.changeable if is_changed else self.readable):
                verb = "changes" if is_changed else "reads"
                raise Undeclared(f"The step {self.holder} {verb} {table} without declaring it.")


@lru_cache(maxsize=1024)
def _tables_in(sql: str) -> set[tuple[str, bool]]:
    found = _TABLE.findall(_TEXT_OR_COMMENT.sub("", sql).replace('"', ""))
    return {(table.lower(), bool(verb)) for verb, table in found}
