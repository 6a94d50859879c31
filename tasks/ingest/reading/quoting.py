"""Cuts lines into cells, so that a stray quote spoils its own row and no other.

CSV libraries take everything up to the next quote as one cell, and do not give true line numbers.
"""

import re

import polars as pl

_MAX_LINES_IN_A_ROW = 200
_TEXT = pl.col("text")


class Dialect:
    """Frames of lines have the columns line and text."""

    def __init__(self, separator: str) -> None:
        self.separator = separator
        mark = rf"\x{ord(separator):02x}"
        pad = "" if separator == " " else " *"
        quoted = rf'{pad}"(?:[^"]|"")*"{pad}'
        # A quote is an ordinary letter inside a cell, and in: "Rail" of the left side
        bare = rf'{pad}(?:[^" {mark}][^{mark}]*|"[^"{mark}]*"[^"{mark}][^{mark}]*)?'
        simple = rf'"[^"{mark}]*"|[^"{mark}]*'
        self._whole = rf"^(?:{quoted}|{bare})(?:{mark}(?:{quoted}|{bare}))*$"
        self._simple = rf"^(?:{simple})(?:{mark}(?:{simple}))*$"
        self._cell = rf"(?:{quoted}|[^{mark}]*){mark}"
        self._cell_pattern = re.compile(self._cell)
        self._quoted = rf"^{quoted}$"
        self._closes = rf'^(?:[^"]|"")*"{pad}(?:{mark}|$)'
        self._opens = rf'^(?:(?:{quoted}|{bare}){mark})*{pad}"(?:[^"]|"")*$'
        self.content = rf'[^\s"\x00\x1a{mark}]'

    def rows(
        self, lines: pl.DataFrame, width: int | None, is_last: bool
    ) -> tuple[pl.DataFrame, pl.DataFrame]:
        """Join the lines of rows that have line breaks in quotes.

        Gives the rows, and the last lines if they begin a row that may end in the next block.
        """
        starts = lines["text"].str.contains(self._opens).arg_true().to_list()
        if not starts:
            return lines, lines.clear()
        # Seen from inside a quoted cell, a line stays in it, ends the row, or spoils it.
        reopened = pl.lit('"') + _TEXT
        fates = lines.select(
            pl.when(reopened.str.contains(self._opens))
            .then(None)
            .otherwise(_TEXT.str.contains(self._closes) & reopened.str.contains(self._whole))
        ).to_series()
        texts, ends_row = lines["text"].to_list(), fates.to_list()
        done, n_rows = 0, len(texts)
        for start in starts:
            if start < done:
                continue
            reach = range(start + 1, min(start + _MAX_LINES_IN_A_ROW, len(texts)))
            end = next((n for n in reach if ends_row[n] is not None), None)
            if end is None and reach.stop == len(texts) and not is_last:
                n_rows = start
                break
            if end and ends_row[end] and self._is_one_row(texts[start : end + 1], width):
                done = end + 1
                texts[start:done] = ["\n".join(texts[start:done]), *[None] * (end - start)]
        joined = lines.with_columns(text=pl.Series(texts, dtype=pl.String))
        return joined.head(n_rows).drop_nulls("text"), lines.slice(n_rows)

    def cut(self, rows: pl.DataFrame, has_quotes: bool) -> pl.DataFrame:
        """Add the list `cells`, which is null where a quote is not closed."""
        if not has_quotes:
            return rows.with_columns(cells=_TEXT.str.split(self.separator))
        is_simple = rows["text"].str.contains(self._simple)
        unquoted = _TEXT.str.replace_all('"', "", literal=True)
        simple = rows.filter(is_simple).with_columns(cells=unquoted.str.split(self.separator))
        if is_simple.all():
            return simple
        cell = pl.element().str.strip_suffix(self.separator)
        inside = cell.str.strip_chars(" ").str.strip_prefix('"').str.strip_suffix('"')
        cells = (
            (_TEXT + self.separator)
            .str.extract_all(self._cell)
            .list.eval(
                pl.when(cell.str.contains(self._quoted))
                .then(inside.str.replace_all('""', '"', literal=True))
                .otherwise(cell)
            )
        )
        others = rows.filter(~is_simple).with_columns(
            cells=pl.when(_TEXT.str.contains(self._whole)).then(cells)
        )
        return pl.concat([simple, others]).sort("line")

    def _is_one_row(self, texts: list[str], width: int | None) -> bool:
        """False where two stray quotes enclose lines that are rows in their own right."""
        if width is None:
            return True
        is_full = [
            width - 1 in (text.count(self.separator), self._n_separators(text)) for text in texts
        ]
        fits = self._n_separators("\n".join(texts)) == width - 1
        return not any(is_full[1:]) or (fits and not is_full[0])

    def _n_separators(self, text: str) -> int:
        return len(self._cell_pattern.findall(text + self.separator)) - 1
