"""A [[sources]] entry: where its rows lie, beside how they are read."""

import re
from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from schemas.settings.reading import Source

_HOLDS_SECRET = re.compile(
    r"://[^/@]*:.*@|^https?://[^/]*@|(pass(word|wd)?|pwd|secret|token|sig(nature)?|[?&]key|"
    r"(api|access|account)_?key)\s*(=|%3D)",
    re.IGNORECASE,
)
_Seconds = Annotated[float, Field(ge=0, le=86_400)]


class SourceEntry(Source):
    """How to read files that are not in railcast's own columns, and where to pull rows from
    besides the inbox. The first entry that fits a file or a sheet applies."""

    files: str = Field(min_length=1)
    """Pattern for the files' names, or their paths within the inbox or below url, in any case.
    With url or url_env it may be left out."""
    name: str | None = None
    """What the ledger, status and forget call a pulled source. A query needs one."""
    url: str | None = None
    """With query, an SQLAlchemy address. Without, the fsspec address of a folder or a file."""
    url_env: str | None = None
    """The environment variable that holds the address, for one with a password or a token."""
    query: str | None = Field(default=None, min_length=1)
    """The SELECT statement that gives the rows, in the database's own SQL."""
    cursor: str | None = Field(default=None, min_length=1)
    """A column of the query that rises whenever a row is added or changed. Only rows at or past
    its last value are pulled. Unset: all rows, each time."""
    whole_every_days: int = Field(default=30, ge=1)
    """A query with a cursor is pulled whole this often, for edits that left the cursor as it
    was. Assumed."""
    timeout_seconds: float = Field(default=300, gt=0, le=86_400)
    """How long a pulled source may take over any one answer. Assumed."""
    retry_after_seconds: tuple[_Seconds, ...] = (3, 15)
    """The wait before each further try at a source that is down. Assumed."""

    @property
    def is_pulled(self) -> bool:
        return bool(self.url or self.url_env)

    @property
    def label(self) -> str:
        """A pulled source's name in the ledger, which holds no secret."""
        return self.name or self.url_env or re.sub(r"(?<=://)[^/]*@|\?.*", "", self.url or "")

    def for_reading(self, files: str = "*") -> "SourceEntry":
        """The same mapping, for rows that have been fetched."""
        own = SourceEntry.model_fields.keys() - Source.model_fields.keys()
        defaults = {name: SourceEntry.model_fields[name].default for name in own}
        return self.model_copy(update={**defaults, "files": files})

    @model_validator(mode="before")
    @classmethod
    def _takes_all_files(cls, values: object) -> object:
        if isinstance(values, dict) and {"url", "url_env", "query"} & values.keys():
            return {"files": "*", **values}
        return values

    # An error in one field would quote its value, which here may hold a secret.
    @model_validator(mode="after")
    def _can_be_pulled(self) -> Self:
        if self.url is not None and self.url_env is not None:
            raise ValueError("has both url and url_env. Keep one")
        if self.url is not None and _HOLDS_SECRET.search(self.url):
            raise ValueError(
                "url holds a password or a token. Put the whole address in an environment "
                "variable, and give that variable's name as url_env"
            )
        if self.url is not None and "://" not in self.url:
            raise ValueError("url must look like postgresql://user@host/name or sftp://host/path/")
        if self.url_env is not None and not re.fullmatch(r"[A-Za-z_]\w*", self.url_env):
            raise ValueError('url_env must be the name of a variable, such as "EAM_URL"')
        if self.name is not None and not re.fullmatch(r"\w[\w .-]*", self.name):
            raise ValueError("name may hold only letters, digits, spaces, dots, - and _")
        if self.cursor and not self.query:
            raise ValueError("cursor needs a query")
        if (self.query or self.name) and not self.is_pulled:
            raise ValueError(f"{'query' if self.query else 'name'} needs url or url_env")
        if self.query and not self.name:
            raise ValueError('a query needs a name, such as name = "eam_defects"')
        if self.query and self.files != "*":
            raise ValueError("has both query and files. Keep one")
        if self.query and (self.mode, self.combine) == ("append", "sum"):
            raise ValueError('mode = "append" with combine = "sum" would add each pull to the last')
        return self


def _with_distinct_names(sources: tuple[SourceEntry, ...]) -> tuple[SourceEntry, ...]:
    """Only entries for files at one address may share a name."""
    first: dict[str, SourceEntry] = {}
    for source in (source for source in sources if source.is_pulled):
        other = first.setdefault(source.label, source)
        is_elsewhere = (other.url, other.url_env) != (source.url, source.url_env)
        if other is not source and (is_elsewhere or other.query or source.query):
            raise ValueError(f'two entries are called "{source.label}". Give each its own name')
    return sources


Sources = Annotated[tuple[SourceEntry, ...], AfterValidator(_with_distinct_names)]
