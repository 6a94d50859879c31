"""Forecast and advise under heavier axles or more traffic, in a folder under DIR/what-if."""

from argparse import ArgumentParser, Namespace

from railcast.commands.arguments import add_dask, add_direct, add_workspace, day


def add_arguments(parser: ArgumentParser) -> None:
    add_workspace(parser)
    parser.add_argument(
        "--axle-load", type=float, metavar="TONNES", help="the axle load of all future traffic"
    )
    parser.add_argument(
        "--traffic-growth", type=share, metavar="SHARE", help="0.1, or 10%%, more tonnage"
    )
    parser.add_argument(
        "--as-of", type=day, metavar="DATE", help="default: the day of the current results"
    )
    add_direct(parser)
    add_dask(parser)


def share(text: str) -> float:
    return float(text[:-1]) / 100 if text.endswith("%") else float(text)


def execute(args: Namespace) -> int:
    from railcast.launch import run_what_if
    from tasks.publish.scenario import Scenario

    scenario = Scenario(args.axle_load, args.traffic_growth)
    summary = run_what_if(args.directory, scenario, args.as_of, args.direct, args.dask)
    print(f"\n{summary.text}")
    return summary.exit_status
