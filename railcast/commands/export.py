"""Write the published inspection plan and schedule for Excel, or the schedule for a calendar."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from railcast.commands.arguments import add_workspace


def add_arguments(parser: ArgumentParser) -> None:
    add_workspace(parser)
    parser.add_argument(
        "file",
        nargs="?",
        type=Path,
        default=Path("inspection-plan.xlsx"),
        metavar="FILE",
        help="an .xlsx, .csv or .ics file (default: %(default)s)",
    )
    parser.add_argument(
        "--station", action="append", default=[], metavar="NAME", help="only this; may be repeated"
    )
    parser.add_argument(
        "--due-within", type=int, metavar="DAYS", help="only what is overdue, or due this soon"
    )
    parser.add_argument(
        "--decimal-comma",
        action="store_true",
        help="CSV with semicolons and decimal commas, as Excel expects in much of Europe",
    )


def execute(args: Namespace) -> int:
    from railcast.export import read_plan, write_plan
    from tasks.wording import count
    from warehouse.workspace import Workspace

    workspace = Workspace.find(args.directory)
    plan = read_plan(workspace, args.station, args.due_within)
    write_plan(plan, args.file.expanduser(), workspace, args.decimal_comma)
    suffix = args.file.suffix.lower()
    written = [] if suffix == ".ics" else [count(plan.assets.height, "asset")]
    if plan.runs.height and suffix != ".csv":
        written.append(count(plan.runs.height, "test run"))
    print(f"Wrote {' and '.join(written)} to {args.file}")
    return 0
