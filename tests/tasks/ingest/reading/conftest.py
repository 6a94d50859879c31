import itertools
import tomllib
from dataclasses import dataclass
from textwrap import dedent

import polars as pl
import pytest

from schemas.errors import FileRefused
from schemas.settings.loading import parse_settings
from schemas.stored import STAGED
from tasks.ingest.reading import ReadJob, stage_file
from tasks.ingest.reading.rejections import REJECTED


@dataclass
class Read:
    """All the sheets of a file that hold the first sheet's dataset."""

    sheets: tuple
    rows: pl.DataFrame
    rejected: pl.DataFrame

    def __getitem__(self, column):
        return self.rows[column].to_list()

    @property
    def warnings(self):
        return "\n".join(text for sheet in self.sheets for text in sheet.warnings)

    @property
    def rejections(self):
        return self.rejected.select("line", "column", "value").rows()


def _frame(parts, schema):
    return pl.concat([pl.DataFrame(schema=schema), *map(pl.read_parquet, parts)], how="diagonal")


@pytest.fixture(scope="session")
def read(tmp_path_factory):
    """Stages text or bytes, and checks every time that each row read is accounted for."""
    root, numbers = tmp_path_factory.mktemp("reading"), itertools.count()

    def stage(name, content, source=None, settings=""):
        folder = root / str(next(numbers))
        (folder / "parts").mkdir(parents=True)
        path = folder / "file"
        path.write_bytes(dedent(content).encode() if isinstance(content, str) else content)
        entry = f'[[sources]]\nfiles = "*"\n{source}\n' if source else ""
        model = parse_settings(tomllib.loads(entry + settings), "railcast.toml")
        sheets = stage_file(ReadJob(path, name, model, folder / "parts"))
        results = []
        for sheet in sheets:
            rows = _frame(sheet.rows, STAGED[sheet.dataset].dtypes)
            rejected = _frame(sheet.rejected, REJECTED)
            n_accepted = rows["n_rows"].sum() if "n_rows" in rows else rows.height
            assert rejected.height == sheet.rows_rejected == rejected.n_unique(["line", "item"])
            assert sheet.rows_read == n_accepted + sheet.rows_rejected + sheet.rows_filtered
            if sheet.dataset == sheets[0].dataset:
                results.append((rows, rejected))
        return Read(sheets, *map(pl.concat, zip(*results, strict=True)))

    return stage


@pytest.fixture(scope="session")
def refusal(read):
    """The message with which a file is refused."""

    def message(*arguments, **options):
        with pytest.raises(FileRefused) as refused:
            read(*arguments, **options)
        return str(refused.value)

    return message
