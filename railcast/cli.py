"""The `railcast` command."""

import argparse
import atexit
import gc
import io
import sys
from collections.abc import Sequence
from importlib import import_module

from railcast.process_limits import limit_memory_pools, limit_threads
from schemas.errors import RailcastError, UsageError

_COMMANDS = {
    "demo": "write a synthetic network and run it",
    "init": "create a workspace with settings and input templates",
    "check": "show how a file would be read",
    "run": "run the nightly flow once",
    "status": "show the last run and the health of the data",
    "explain": "say why an asset got its interval",
    "export": "write the inspection plan for Excel",
    "serve": "run the Prefect server, its UI and the nightly schedule",
    "deploy": "deploy to a team's work pool, or print a systemd unit",
    "load": "load the inbox, and compute nothing",
    "backfill": "add past days to the history of results",
    "what-if": "try heavier axles or more traffic",
    "forget": "withdraw what a file loaded",
}


def main(arguments: Sequence[str] | None = None) -> int:
    """Exit status: 0 done; 1 the run failed or a file was refused; 2 wrong usage."""
    for stream in (sys.stdout, sys.stderr):
        # A station's name must not crash a console that cannot show its letters.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    args = _parser().parse_args(arguments)
    limit_memory_pools()
    limit_threads(getattr(args, "directory", None))
    # Python would spend half a second of its exit on walking the libraries' objects.
    atexit.register(gc.freeze)
    try:
        return int(args.execute(args))
    except (RailcastError, OSError) as error:
        if not isinstance(error, BrokenPipeError):
            print(f"railcast: {error}", file=sys.stderr)
        return 2 if isinstance(error, UsageError) else 1
    except KeyboardInterrupt:
        print("railcast: interrupted. The published results are whole.", file=sys.stderr)
        return 130


class _ShowVersion(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from importlib.metadata import version

        print(f"railcast {version('railcast')}")
        parser.exit()


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="railcast",
        description="Failure forecasts and inspection intervals for a railway, every night.",
        epilog="Start with: railcast demo demo",
    )
    parser.add_argument("--version", action=_ShowVersion, nargs=0, help="show the version")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in _COMMANDS.items():
        module = import_module(f"railcast.commands.{name.replace('-', '_')}")
        command = commands.add_parser(name, help=summary, description=module.__doc__)
        module.add_arguments(command)
        command.set_defaults(execute=module.execute)
    return parser


if __name__ == "__main__":
    sys.exit(main())
