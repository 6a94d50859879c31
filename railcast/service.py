"""A systemd unit that keeps `railcast serve` running on a workspace."""

import sys
from collections.abc import Mapping
from pathlib import Path

from warehouse.workspace import Workspace

_UNIT = """\
# Install it, under a name of its own for each workspace:
#
#   railcast deploy DIR --systemd | sudo tee /etc/systemd/system/railcast.service
#   sudo systemctl enable --now railcast
#   journalctl -u railcast -f

[Unit]
Description=railcast nightly forecasts
Wants=network-online.target
After=network-online.target
RequiresMountsFor={root}

[Service]
# The owner of the workspace.
User={user}
ExecStart={command}
# Optional, and readable only by root: PGPASSWORD=..., RAILCAST_WEBHOOK_URL=...
EnvironmentFile=-/etc/railcast.env
Restart=always
RestartSec=30
# railcast gets the signal first, and stops its run and its server in order.
KillMode=mixed
# A run that is killed for want of memory must not take the schedule with it.
OOMPolicy=continue
NoNewPrivileges=true
PrivateTmp=true
ProtectSystem=strict
ReadWritePaths={writable}

[Install]
WantedBy=multi-user.target
"""


def systemd_unit(workspace: Workspace, options: Mapping[str, str | None]) -> str:
    """It starts the very installation that prints it."""
    root = workspace.root
    arguments = [sys.executable, "-P", "-m", "railcast.cli", "serve", str(root)]
    arguments += [f"{flag}={value}" for flag, value in options.items() if value]
    # These may be links to other disks.
    linked = [
        path.resolve() for path in (workspace.store, workspace.published) if path.is_symlink()
    ]
    return _UNIT.format(
        root=_quoted(root),
        user=_owner(root),
        command=" ".join(_quoted(argument).replace("$", "$$") for argument in arguments),
        writable=" ".join(map(_quoted, [root, *linked])),
    )


def _owner(folder: Path) -> str:
    try:
        return folder.owner()
    except (KeyError, NotImplementedError):
        return str(folder.stat().st_uid)


def _quoted(word: object) -> str:
    escapes = {"\\": "\\\\", '"': '\\"', "%": "%%", "\n": "\\n"}
    return f'"{str(word).translate(str.maketrans(escapes))}"'
