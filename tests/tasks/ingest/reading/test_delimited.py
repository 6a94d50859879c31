"""Lines, quotes, ragged rows, encodings and truncation."""

import gzip

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tasks.ingest.reading import encodings
from tests.tasks.ingest.reading import saving

HEADER = "asset_id,note,failed_on\n"


@pytest.fixture
def small_blocks(monkeypatch):
    monkeypatch.setattr(encodings, "BLOCK_BYTES", 64)


def test_lines_are_true_after_blank_lines_and_quoted_breaks(read):
    content = f'Title\n\n{HEADER}A,"one\n\nthree, ""x""",2024-01-01\n\nB,,never\nC,,2024-01-02\n'
    result = read("failures.csv", content.encode())
    assert result["line"] == [4, 9]
    assert result.rejections == [(8, "failed_on", "never")]


def test_a_stray_quote_spoils_only_its_own_row(read):
    rows = 'A,"open,2024-01-01\nB,,2024-01-02\nC,3 in",2024-01-03\nD,"Left" rail,2024-01-04\n'
    result = read("failures.csv", HEADER + rows)
    assert result["asset_id"] == ["B", "C", "D"]
    assert result.rejected.select("line", "reason").rows() == [
        (2, "has a quote that is not closed")
    ]


@pytest.mark.parametrize(
    "row", ["1,2024-01-01,345,45,", "2024-01-01,345.45,", "1,2024-01-01,3,4,5"]
)
def test_a_ragged_row_is_rejected_and_never_shifted(read, row):
    good = "1,2024-01-02,7.5,\n"
    result = read("failures.csv", f"track_id,failed_on,km,asset_id\n{good}{row}\n{good}")
    assert result["km"] == [7.5, 7.5]
    assert result.rejections in ([(3, None, row)], [(3, "failed_on", "345.45")])


def test_a_separator_may_end_every_row_but_the_header(read):
    assert read("failures.csv", "asset_id;failed_on\nA;2024-01-01;\n")["asset_id"] == ["A"]


def test_a_header_alone_is_a_table_with_no_rows(read):
    assert read("failures.csv", "asset_id,failed_on").sheets[0].rows_read == 0


@pytest.mark.parametrize("cut", range(2, 18, 3))
def test_the_cut_row_of_a_truncated_file_is_rejected(read, cut):
    content = "track_id,measured_on,axle_load_t\n" + "T1,2024-01-01,22.5\n" * 60
    result = read("axle_loads.csv", content[:-cut])
    assert result.rows.select("axle_load_t", "n_rows").rows() == [(22.5, 59)]
    assert result.rejected["line"].to_list() == [61]


def test_a_short_file_that_may_be_cut_gets_a_warning(read):
    result = read("failures.csv", "asset_id,failed_on\nA,01.02.2024\nB,01.02.20")
    assert "line 3" in result.warnings and "cut short" in result.warnings


def test_a_truncated_gzip_is_refused(refusal):
    packed = gzip.compress((HEADER + "A,,2024-01-01\n" * 100).encode())
    assert "cut short" in refusal("failures.csv.gz", packed[:-10])


def test_equal_axles_are_grouped_but_rejected_each_on_its_own_line(read):
    rows = ["T1,2024-01-01,22.5", "T1,2024-01-01,heavy", "T1,2024-01-01"] * 2
    result = read("axle_loads.csv", "\n".join(["track_id,measured_on,axle_load_t", *rows, ""]))
    assert result.rows.select("line", "n_rows").rows() == [(2, 2)]
    assert result.rejected["line"].to_list() == [3, 4, 6, 7]


def test_axles_that_differ_only_in_their_time_are_grouped(read):
    rows = "".join(f"T1,2024-01-01 10:00:0{n},22.5\n" for n in range(5))
    assert read("axle_loads.csv", "track_id,measured_on,axle_load_t\n" + rows)["n_rows"] == [5]


@pytest.mark.parametrize("piece_bytes", range(36, 42))
def test_a_letter_cut_by_the_search_for_an_encoding_is_still_utf8(read, monkeypatch, piece_bytes):
    monkeypatch.setattr(encodings, "MB", piece_bytes)
    result = read("assets.csv", "asset_id,asset_type,station\n1,rail,Ørje\n".encode())
    assert result["station"] == ["Ørje"] and not result.warnings


@pytest.mark.parametrize("encoding", ["cp1251", "cp866", "koi8-r"])
def test_known_words_tell_the_code_page(read, encoding):
    result = read("a.csv", "Объект;Тип объекта;Станция\n1;рельс;Ясная\n".encode(encoding))
    assert (result["station"], result.warnings) == (["Ясная"], "")


def test_a_code_page_chosen_by_the_look_of_the_words_gets_a_warning(read):
    result = read("assets.csv", "asset_id,asset_type,station\n1,rail,Узловая\n".encode("cp1251"))
    assert result["station"] == ["Узловая"]
    assert "cp1251" in result.warnings and "encoding" in result.warnings


@pytest.mark.parametrize(("station", "encoding"), [("Şirvan", "cp1254"), ("北京", "gbk")])
def test_an_unclear_code_page_is_refused_until_it_is_set(read, refusal, station, encoding):
    content = f"asset_id,asset_type,station\n1,rail,{station}\n".encode(encoding)
    assert "set encoding" in refusal("assets.csv", content)
    assert read("assets.csv", content, f'encoding = "{encoding}"')["station"] == [station]


def test_a_bad_byte_in_utf8_is_refused_with_its_line(refusal):
    content = "asset_id,asset_type\nУзел,rail\n".encode() + b"caf\xe9,rail\n"
    assert "assets.csv, line 3" in refusal("assets.csv", content)


def test_a_late_row_settles_the_rows_of_earlier_blocks(read, small_blocks):
    rows = "M,01/02/2024,1.234\n" * 20 + 'M,12/31/2024,"1.234,5"\n'
    result = read("mileage.csv", "asset_id,read_on,odometer_km\n" + rows)
    assert (result["read_on"][0].month, result["odometer_km"][0]) == (1, 1234)


@given(
    notes=st.lists(st.text('a "\n;é', max_size=12), min_size=1, max_size=25),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-16"]),
)
def test_rows_keep_their_lines_across_blocks(read, small_blocks, notes, line_end, encoding):
    rows = [[f"A{n}", note, "2024-01-01"] for n, note in enumerate(notes)]
    content = (HEADER + saving.text(rows)).replace("\n", line_end).encode(encoding)
    result = read("failures.csv", content)
    assert result["asset_id"] == [row[0] for row in rows]
    assert result["line"] == [2 + n + "".join(notes[:n]).count("\n") for n in range(len(notes))]


def test_a_header_may_be_wrapped_in_its_cells(read):
    result = read("failures.csv", '"Asset\nid";"Date\nfound"\nA;01.02.2024\n')
    assert (result["line"], result.rejections) == ([4], [])
