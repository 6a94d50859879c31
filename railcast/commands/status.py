"""Show the last run and the health of the data."""

from argparse import ArgumentParser, Namespace

from railcast.commands.arguments import add_workspace


def add_arguments(parser: ArgumentParser) -> None:
    add_workspace(parser)


def execute(args: Namespace) -> int:
    from railcast.status import describe_status
    from warehouse.workspace import Workspace

    print(describe_status(Workspace.find(args.directory)))
    return 0
