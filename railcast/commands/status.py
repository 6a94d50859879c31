"""Show the last run and the health of the data."""

from argparse import ArgumentParser, Namespace

from railcast.commands.arguments import add_workspace


def add_arguments(parser: ArgumentParser) -> None:
    add_workspace(parser)
    parser.add_argument("--json", action="store_true", help="print the state as JSON")
    parser.add_argument("--check", action="store_true", help="exit with 1 if it is unhealthy")


def execute(args: Namespace) -> int:
    from railcast.health import examine
    from railcast.status import as_json, describe_status
    from warehouse.workspace import Workspace

    workspace = Workspace.find(args.directory)
    health = examine(workspace)
    print(as_json(health) if args.json else describe_status(workspace, health))
    return 1 if args.check and health.problems else 0
