"""Load the inbox, fit, forecast, recommend and publish, once."""

from argparse import ArgumentParser, Namespace

from railcast.commands.arguments import add_as_of, add_dask, add_direct, add_workspace


def add_arguments(parser: ArgumentParser) -> None:
    add_workspace(parser)
    add_as_of(parser)
    parser.add_argument(
        "--station",
        action="append",
        default=[],
        metavar="NAME",
        help="replace only this station's results; may be repeated",
    )
    add_direct(parser)
    add_dask(parser)


def execute(args: Namespace) -> int:
    from railcast.launch import run_nightly

    summary = run_nightly(args.directory, args.as_of, args.station, args.direct, args.dask)
    print(f"\n{summary.text}")
    return summary.exit_status
