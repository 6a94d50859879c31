"""Withdraw the rows that a file loaded. The file itself is left as it is."""

from argparse import ArgumentParser, Namespace

from railcast.commands.arguments import add_workspace


def add_arguments(parser: ArgumentParser) -> None:
    add_workspace(parser)
    parser.add_argument(
        "file", metavar="FILE", help="its path, its name within the inbox, or a source's name"
    )


def execute(args: Namespace) -> int:
    from railcast.forget import forget
    from warehouse.workspace import Workspace

    print(forget(Workspace.find(args.directory), args.file))
    print(f"The published results change with the next run: railcast run {args.directory}")
    return 0
