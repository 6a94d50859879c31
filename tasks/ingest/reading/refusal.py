"""Why a file cannot be read, and the limits past which none is."""

from tasks.wording import some

MAX_COLUMNS = 2_000
MAX_CELL_CHARACTERS = 32_767
MAX_LINE_BYTES = 2_000_000
MB = 1_000_000


class Refusal(Exception):
    """A cause and its remedy. Whoever knows the file and the sheet adds them."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause)
        self.line = line


class NoRows(Refusal):
    """A sound export with no rows, and so with no header. It is refused only if it has no name."""


def setting(example: str) -> str:
    return f"set {example} in the file's [[sources]] entry in railcast.toml"


def quoted(text: object, most: int = 60) -> str:
    """A user's text for a one-line message, without anything that could steer a terminal."""
    shown = " ".join("".join(c for c in str(text)[:500] if c.isprintable() or c.isspace()).split())
    return f'"{shown[:most]}{"…" if len(shown) > most else ""}"'


def list_headers(header: list[str]) -> str:
    return some([quoted(name, 30) for name in header if name], most=12) or "none"


def check_width(n_columns: int, line: int | None = None) -> None:
    if n_columns > MAX_COLUMNS:
        raise Refusal(
            f"it has {n_columns:,} columns, and the limit is {MAX_COLUMNS:,}. "
            "Delete the columns that are not needed.",
            line,
        )


def long_cell(line: int | None) -> Refusal:
    return Refusal(
        f"a cell is longer than the limit of {MAX_CELL_CHARACTERS:,} characters. Shorten it.", line
    )


def long_line(line: int | None) -> Refusal:
    cause = f"a line is longer than the limit of {MAX_LINE_BYTES // MB} MB."
    return Refusal(f"{cause} Export it with one row on each line.", line)


def too_large(limit_mb: int, name: str = "max_file_mb") -> Refusal:
    return Refusal(
        f"its content is larger than the limit of {limit_mb:,} MB. Split it, or raise {name} "
        "under [reading] in railcast.toml."
    )
