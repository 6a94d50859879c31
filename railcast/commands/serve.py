"""Run a Prefect server and its UI on loopback, and the nightly flow on its schedule.

With PREFECT_API_URL set, that server is used instead.
"""

from argparse import ArgumentParser, Namespace

from railcast.commands.arguments import add_dask, add_name, add_workspace
from schemas.errors import UsageError


def add_arguments(parser: ArgumentParser) -> None:
    add_workspace(parser)
    parser.add_argument(
        "--port", type=int, default=4200, metavar="N", help="default: 4200; 0 takes a free one"
    )
    add_name(parser)
    add_dask(parser)


def execute(args: Namespace) -> int:
    if not 0 <= args.port <= 65535:
        raise UsageError(f"--port is {args.port}. Give a number from 0 to 65535.")
    from flows.serving import serve

    serve(args.directory, args.port, args.dask, args.name)
    return 0
