from datetime import date, timedelta

import polars as pl

from benchmarks.network import write_network, write_next_day

UNTIL = date(2024, 12, 31)


def inbox_of(directory):
    return {path.name: path.read_bytes() for path in (directory / "inbox").iterdir()}


def test_the_benchmark_network_scales_and_gains_one_day(tmp_path):
    def read(pattern):
        return pl.read_csv(tmp_path / "inbox" / pattern, try_parse_dates=True)

    write_network(tmp_path, 0.004, UNTIL)
    counts = dict(read("assets*")["asset_type"].value_counts().rows())
    assert counts["rail"] == counts["turnout"] == 400
    assert len(read("axle_loads*")) == 400_000
    assert 2_500 < len(read("failures*")) < 6_000

    before, day = inbox_of(tmp_path), UNTIL + timedelta(days=1)
    write_next_day(tmp_path, 0.004, day)
    assert before.items() < inbox_of(tmp_path).items()
    assert set(read(f"axle_loads_{day}*")["measured_on"]) == {day}
    assert set(read(f"tonnage_{day}*")["track_id"]) == set(read("tonnage.*")["track_id"])
