"""Arguments that several commands take."""

from argparse import ArgumentParser, ArgumentTypeError
from datetime import date


def day(text: str) -> date:
    try:
        parsed = date.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError(f'"{text}" is not a date; write it as 2024-12-31') from None
    if not 1900 <= parsed.year <= 2200:
        raise ArgumentTypeError(f'"{text}" is not between 1900 and 2200')
    return parsed


def add_workspace(parser: ArgumentParser) -> None:
    parser.add_argument("directory", metavar="DIR", help="the workspace")


def add_direct(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--direct", action="store_true", help="run the same steps without Prefect's start-up"
    )


def add_as_of(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--as-of", type=day, metavar="DATE", help="use nothing dated later (default: today)"
    )


def add_dask(parser: ArgumentParser) -> None:
    parser.add_argument("--dask", metavar="ADDRESS", help="run the heavy steps on this cluster")


def add_name(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--name", metavar="NAME", help="of the deployments (default: the workspace's folder)"
    )
