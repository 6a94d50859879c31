"""Deploy the flows to a work pool on the Prefect server of PREFECT_API_URL.

Or print a systemd unit that runs railcast serve.
"""

from argparse import ArgumentParser, Namespace

from railcast.commands.arguments import add_dask, add_name, add_workspace


def add_arguments(parser: ArgumentParser) -> None:
    add_workspace(parser)
    target = parser.add_mutually_exclusive_group(required=True)
    target.add_argument("--pool", metavar="NAME", help="the work pool")
    target.add_argument("--systemd", action="store_true", help="print the unit")
    add_name(parser)
    add_dask(parser)


def execute(args: Namespace) -> int:
    from warehouse.workspace import Workspace

    workspace = Workspace.find(args.directory)
    if args.systemd:
        from railcast.service import systemd_unit

        print(systemd_unit(workspace, {"--name": args.name, "--dask": args.dask}), end="")
        return 0
    from flows.serving import deploy

    print(f"Deployed {deploy(workspace, args.pool, args.dask, args.name)}.")
    print(f"Run them, where the workspace is, with: prefect worker start --pool {args.pool}")
    return 0
