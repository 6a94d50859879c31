"""Show how a file would be read: its dataset, columns, units, first rows and rejected rows.
For a table in unknown columns, write a [[sources]] entry to start from.
Nothing is loaded. Rows for unknown assets are found only by a run."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from schemas.errors import FileRefused, UsageError


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="the file to read")
    parser.add_argument(
        "--workspace",
        metavar="DIR",
        help="use this workspace's settings (default: the one whose inbox holds the file)",
    )
    parser.add_argument("--print", action="store_true", help="write the clean rows as CSV")


def execute(args: Namespace) -> int:
    import os
    from tempfile import TemporaryDirectory

    from schemas.settings.loading import load_settings, parse_settings
    from tasks.ingest.inbox import for_inbox
    from tasks.ingest.reading import ReadJob, is_input_file, preview, stage_file
    from tasks.ingest.reading.suggestion import suggest_entry
    from warehouse.workspace import Workspace

    # Not resolved: a link in the inbox goes by its own name.
    path = Path(os.path.normpath(Path(args.file).expanduser().absolute()))
    if not path.is_file():
        raise UsageError(f"{args.file} is not a file. Name one file to check.")
    inbox = next((folder for folder in path.parents if folder.name == "inbox"), None)
    root = Workspace.find(args.workspace).root if args.workspace else inbox and inbox.parent
    settings = load_settings(Workspace(root).settings_file) if root else parse_settings({}, "")
    name = os.fsencode(path.relative_to(inbox or path.parent).as_posix()).decode(errors="replace")
    if not is_input_file(name):
        print(f"Because of its name, a run would pass over {name}.", file=sys.stderr)
    with TemporaryDirectory(prefix="railcast-") as folder:
        job = ReadJob(path, name, for_inbox(settings), Path(folder))
        try:
            sheets = stage_file(job)
        except FileRefused as refusal:
            if args.print or not (entry := suggest_entry(job)):
                raise
            print(f"railcast: {refusal}", file=sys.stderr)
            print(f"\n{entry}")
            return 1
        if args.print:
            sys.stdout.buffer.writelines(text.encode() for text in preview.clean_csv(sheets))
        for sheet in sheets:
            lines = preview.problems(sheet) if args.print else preview.describe(name, sheet)
            for line in lines:
                print(line, file=sys.stderr if args.print else sys.stdout)
    return 0
