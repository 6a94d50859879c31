"""Settings for reading input files."""

from typing import Literal

from schemas.settings.section import Section


class Source(Section):
    """How to read files that are not in railcast's own columns."""

    files: str
    """Pattern for the files' names or their paths within the inbox."""
    dataset: str
    """The dataset that they hold."""
    combine: Literal["newest", "sum"] = "newest"
    """Whether tonnage rows for one place and day replace each other or are added."""
    mode: Literal["guarded", "append", "replace"] = "guarded"
    """What a changed file does to its earlier version. guarded replaces it unless over half of
    its rows would be dropped; append keeps them; replace drops them."""


class ReadingSettings(Section):
    """Reading input files."""
