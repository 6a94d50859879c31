"""Add past days to the history of forecasts and intervals. The current results stay."""

from argparse import ArgumentParser, Namespace

from railcast.commands.arguments import add_dask, add_direct, add_workspace, day


def add_arguments(parser: ArgumentParser) -> None:
    add_workspace(parser)
    parser.add_argument("start", type=day, metavar="START", help="the first day")
    parser.add_argument("end", type=day, metavar="END", help="the last day")
    parser.add_argument(
        "--every-days", type=int, default=1, metavar="N", help="the step (default: %(default)s)"
    )
    add_direct(parser)
    add_dask(parser)


def execute(args: Namespace) -> int:
    from railcast.launch import run_backfill

    summary = run_backfill(
        args.directory, args.start, args.end, args.every_days, args.direct, args.dask
    )
    print(f"\n{summary.text}")
    return summary.exit_status
