"""Writes the files of a new workspace, and never over an existing one."""

from pathlib import Path

from schemas.errors import UsageError
from schemas.inputs import DATASETS
from schemas.settings.template import commented_settings
from warehouse.workspace import Workspace


def create_workspace(root: Path) -> bool:
    """Add what is missing, and say whether the settings file was among it."""
    if root.exists() and not root.is_dir():
        raise UsageError(f"{root} is a file. Name a folder for the workspace.")
    workspace, templates = Workspace(root), root / "templates"
    is_new = not workspace.settings_file.exists()
    workspace.inbox.mkdir(parents=True, exist_ok=True)
    templates.mkdir(exist_ok=True)
    contents = {workspace.settings_file: commented_settings()}
    for name, table in DATASETS.items():
        contents[templates / f"{name}.csv"] = ",".join(c.name for c in table.columns) + "\n"
    for path, text in contents.items():
        if not path.exists():
            path.write_text(text, encoding="utf-8")
    return is_new
