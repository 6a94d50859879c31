"""The railcast.toml of a new workspace: every setting, commented out at its default."""

import textwrap

from schemas.settings.catalogue import Group, groups

_OPENING = """\
# Settings of this railcast workspace. All are optional, and shown at their defaults.
# To change one, remove the # before it and before its [heading].
#
# A railway's own export needs no editing. Each column is a template over the file's columns:
#
# [[sources]]
# files = "defects*.csv"
# dataset = "failures"
# keep = { PRIORITY = ["RED"] }
# columns = { track_id = "{LINE}-{TRACK}", km = "{MILEPOST}", failed_on = "{TEST_DT}" }
# units = { km = "mile" }
#
# Put such entries at the end of this file.
"""


def commented_settings() -> str:
    in_order = sorted(groups(), key=lambda group: group.heading == "[[sources]]")
    return "\n".join([_OPENING, *map(_commented, in_order)])


def _commented(group: Group) -> str:
    lines = []
    if group.heading:
        # Commented out too, so that a section pasted from the docs is not declared twice.
        lines += [f"# {'-' * 98}", *_prose(group.meaning), f"#{group.heading}", ""]
    for setting in group.settings:
        lines += [*_prose(setting.meaning), f"#{setting.name} = {setting.default or '...'}", ""]
    return "\n".join(lines)


def _prose(text: str) -> list[str]:
    return textwrap.wrap(text, 100, initial_indent="# ", subsequent_indent="# ")
