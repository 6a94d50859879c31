"""Turns a text file into blocks of whole UTF-8 lines."""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from tasks.ingest.reading.code_pages import choose_code_page
from tasks.ingest.reading.refusal import MAX_LINE_BYTES, MB, Refusal, long_line, setting

BLOCK_BYTES = 16 * MB
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_CONTROL = re.compile(rb"[\x01-\x08\x0e-\x19]")
_EVIDENCE_BYTES = 200_000


@dataclass(frozen=True)
class TextFile:
    path: Path
    encoding: str
    warnings: tuple[str, ...] = ()

    @cached_property
    def start(self) -> bytes:
        """The first lines, as the start of a block."""
        block = next(self.blocks())
        end = block.find(b"\n", MB)
        return block if end < 0 else block[:end]

    def whole(self) -> str:
        return b"".join(self._pieces()).decode("utf-8-sig")

    def blocks(self) -> Iterator[bytes]:
        """Each starts with a line end and holds whole lines. Only the last may end with one."""
        rest = b"\n"
        for n, piece in enumerate(self._pieces()):
            block = rest + (piece if n else piece.removeprefix(codecs.BOM_UTF8))
            # A CR at the very end may be half of a CRLF.
            held = block[len(block.rstrip(b"\r")) :][-2:]
            block = _with_plain_line_ends(block.removesuffix(held))
            cut = block.rfind(b"\n") if len(piece) >= BLOCK_BYTES // 4 else 0
            if len(block) - block.rfind(b"\n") > MAX_LINE_BYTES:
                raise long_line(None)
            rest = block[cut:] + held
            if cut:
                yield block[:cut]
        yield _with_plain_line_ends(rest)

    def _pieces(self) -> Iterator[bytes]:
        decoder = codecs.getincrementaldecoder(self.encoding)()
        for piece in _raw_pieces(self.path):
            try:
                is_plain = self.encoding == "utf-8" and not decoder.getstate()[0]
                if is_plain and piece.isascii():
                    yield piece
                else:
                    yield decoder.decode(piece, final=not piece).encode()
            except UnicodeError:
                raise Refusal(
                    f"it is not {self.encoding} text throughout, or it is cut short. Save it "
                    f"again as UTF-8, or {setting('encoding')}.",
                    self._first_bad_line(),
                ) from None

    def _first_bad_line(self) -> int | None:
        line = 1
        try:
            with self.path.open(encoding=self.encoding, errors="replace") as file:
                while text := file.read(BLOCK_BYTES):
                    if "\ufffd" in text:
                        return line + text.count("\n", 0, text.index("\ufffd"))
                    line += text.count("\n")
        except UnicodeError:
            pass
        return None


def open_text(path: Path, encoding: str | None) -> TextFile:
    """A byte-order mark outranks the setting, as it was written with the file."""
    with path.open("rb") as file:
        start = file.read(4096)
    marked = (name for mark, name in _MARKS.items() if start.startswith(mark))
    if encoding := next(marked, encoding) or _unmarked_utf16(start):
        return TextFile(path, encoding)
    if len(_CONTROL.findall(start)) > len(start) / 50 or start.count(0) > len(start) / 2:
        raise Refusal(
            "it is not a table in a format that is read: CSV, xlsx, xls, ods, Parquet or JSON "
            "Lines. Export it as one of those, or take it out of the inbox."
        )
    foreign = b"\n".join(_lines_beyond_ascii(path))
    # Other encodings seldom form UTF-8 letters by chance. A few bad bytes are damage.
    text = foreign.decode(errors="replace")
    if len(text) - len(text.encode("ascii", "ignore")) >= 2 * text.count("\ufffd"):
        return TextFile(path, "utf-8")
    return TextFile(path, *choose_code_page(foreign))


def _unmarked_utf16(start: bytes) -> str | None:
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 20 and min(even, odd) < max(even, odd) / 10:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _lines_beyond_ascii(path: Path) -> list[bytes]:
    """The first such lines, however deep in the file they lie."""
    found: list[bytes] = []
    size = 0
    with path.open("rb") as file:
        while piece := file.read(MB):
            # To the end of the line, so that no letter is cut in two.
            for line in () if piece.isascii() else (piece + file.readline(MB)).splitlines():
                if not line.isascii():
                    found.append(line[:_EVIDENCE_BYTES])
                    if (size := size + len(line)) > _EVIDENCE_BYTES:
                        return found
    return found


def _raw_pieces(path: Path) -> Iterator[bytes]:
    """The last is empty, and tells a decoder that the file has ended."""
    with path.open("rb") as file:
        while piece := file.read(BLOCK_BYTES):
            yield piece
    yield b""


def _with_plain_line_ends(block: bytes) -> bytes:
    if b"\r" not in block:
        return block
    # CR CR LF is what a careless program writes on Windows for one line end.
    block = block.replace(b"\r\r\n", b"\n")
    if block.count(b"\r") == block.count(b"\r\n"):
        return block.translate(None, b"\r")
    return block.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
