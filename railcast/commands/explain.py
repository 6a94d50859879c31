"""Say why an asset got its interval: from its usage, through fit and forecast, in plain words."""

from argparse import ArgumentParser, Namespace

from railcast.commands.arguments import add_workspace


def add_arguments(parser: ArgumentParser) -> None:
    add_workspace(parser)
    parser.add_argument("asset_id", metavar="ASSET_ID", help="the asset, as in assets")


def execute(args: Namespace) -> int:
    from railcast.explain import explain
    from warehouse.workspace import Workspace

    print(explain(Workspace.find(args.directory), args.asset_id))
    return 0
