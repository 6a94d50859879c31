"""Create a workspace: an inbox, a commented railcast.toml and a template for each dataset."""

from argparse import ArgumentParser, Namespace
from pathlib import Path


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("directory", metavar="DIR", help="the folder to create or complete")


def execute(args: Namespace) -> int:
    from railcast.new_workspace import create_workspace

    root = Path(args.directory).expanduser()
    is_new = create_workspace(root)
    print(f"{'Created' if is_new else 'Completed'} the workspace {root}")
    print(f"  1. Put your files in {root / 'inbox'}; {root / 'templates'} shows their columns.")
    print(f"  2. See how one reads: railcast check FILE --workspace {root}")
    print(f"  3. Run: railcast run {root}")
    return 0
