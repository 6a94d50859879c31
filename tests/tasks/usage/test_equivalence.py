import numpy as np
import pytest

from schemas.settings import Settings
from tasks.axle_damage import damage_per_tonne
from tests.workspaces import history_of, write

TRACKS = ("reference", "heavy", "changed", "mixed", "unweighed")
AXLES = """
    track_id,measured_on,axle_load_t,axles
    reference,2023-01-10,23.5,100
    heavy,2023-01-10,25,100
    changed,2022-01-10,23.5,100
    changed,2024-01-10,25,100
    mixed,2023-01-10,25,100
    mixed,2023-01-11,10,250
    reference,2025-02-01,30,100
"""


def damage(load):
    return damage_per_tonne(Settings(), "crossing", "R65", np.array([float(load)]))[0]


@pytest.fixture(scope="module")
def asset(tmp_path_factory):
    root = write(
        tmp_path_factory.mktemp("equivalence"),
        assets="asset_id,track_id,asset_type,design,installed_on\n"
        + "".join(f"{track},{track},crossing,R65,2023-01-01\n" for track in TRACKS),
        tonnage="track_id,year,gross_mt\n"
        + "".join(f"{track},{year},50\n" for track in TRACKS for year in (2023, 2024)),
        axle_loads=AXLES,
    )
    return history_of(root).assets.rows_by_key("asset_id", named=True, unique=True)


def test_at_the_reference_load_equivalent_tonnage_is_gross_tonnage(asset):
    assert asset["reference"]["age"] == pytest.approx(100)


def test_25_tonne_axles_use_up_a_crossing_as_the_paper_prints(asset):
    assert asset["heavy"]["usage"] == 100
    assert 100 / asset["heavy"]["age"] == pytest.approx(0.88, abs=0.02)


def test_each_month_is_weighted_by_its_own_spectrum(asset):
    assert asset["changed"]["age"] == pytest.approx(50 + 50 * damage(25))
    assert asset["changed"]["annual_equivalent_usage"] == pytest.approx(50 * damage(25))


def test_a_spectrum_is_weighted_by_tonnes_not_by_axles(asset):
    assert asset["mixed"]["age"] == pytest.approx(50 * damage(25) + 50 * damage(10))


def test_a_track_with_no_weighings_takes_the_networks_recent_mix(asset):
    tonnes = {23.5: 2350, 25: 7500, 10: 2500}
    mean = sum(damage(load) * t for load, t in tonnes.items()) / sum(tonnes.values())
    assert asset["unweighed"]["age"] == pytest.approx(100 * mean)
