"""Load what is new in the inbox. Nothing is computed or published."""

from argparse import ArgumentParser, Namespace

from railcast.commands.arguments import add_dask, add_direct, add_workspace


def add_arguments(parser: ArgumentParser) -> None:
    add_workspace(parser)
    add_direct(parser)
    add_dask(parser)


def execute(args: Namespace) -> int:
    from railcast.launch import run_load

    summary = run_load(args.directory, args.direct, args.dask)
    print(f"\n{summary.text}")
    return summary.exit_status
