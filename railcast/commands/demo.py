"""Write a synthetic network with ten years of history, and run the nightly flow on it."""

from argparse import ArgumentParser, Namespace
from datetime import date
from pathlib import Path

from railcast.commands.arguments import add_direct
from schemas.errors import UsageError


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("directory", type=Path, metavar="DIR", help="a new folder for the demo")
    parser.add_argument(
        "--stations", type=int, default=24, metavar="N", help="its size (default: %(default)s)"
    )
    parser.add_argument(
        "--seed", type=int, default=1, metavar="N", help="picks the network (default: %(default)s)"
    )
    parser.add_argument("--no-run", action="store_true", help="only write the input files")
    add_direct(parser)


def execute(args: Namespace) -> int:
    if not 1 <= args.stations <= 10_000:
        raise UsageError(f"--stations is {args.stations}. Give a number from 1 to 10000.")
    if args.seed < 0:
        raise UsageError(f"--seed is {args.seed}. Give 0 or more.")
    from railcast.demo import write_demo

    directory, today = args.directory.expanduser(), date.today()
    write_demo(directory, stations=args.stations, seed=args.seed, until=today)
    print(f"Wrote a synthetic network to {directory / 'inbox'}. None of its stations is real.")
    if args.no_run:
        print(f"Run it with: railcast run {directory}")
        return 0
    from railcast.launch import run_nightly

    summary = run_nightly(directory, today, direct=args.direct)
    print(f"\n{summary.text}")
    return summary.exit_status
