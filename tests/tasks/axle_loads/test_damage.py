import numpy as np
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from schemas.asset_types import TURNOUT_ELEMENTS
from schemas.settings import Settings
from schemas.settings.decisions import AxleLoadSettings
from tasks.axle_damage import damage_per_tonne
from tasks.axle_loads.effects import effects_on
from tasks.axle_loads.mixes import Mixes

KINDS = st.sampled_from(["rail", "turnout", *TURNOUT_ELEMENTS])
DESIGNS = st.sampled_from(["R65", "R50", None])
MEASURED = {
    "design": "UIC60",
    "element": "switch_blade",
    "loads_t": [20, 25],
    "mean_mpa": [160, 200],
    "sd_mpa": [32, 40],
    "slope": 3,
}


def mix_of(axles, settings=None):
    loads = np.array(list(axles), float)
    bins = pl.DataFrame({"axle_load_t": loads, "tonnes": loads * list(axles.values())})
    return Mixes.weighed(bins.with_columns(mix_no=0), settings or AxleLoadSettings())


def effect(name, kind, design, mix, settings=None):
    return effects_on(settings or AxleLoadSettings(), kind, design, mix, np.array([0]))[name].item()


@given(KINDS, DESIGNS, st.sampled_from([12, 22.5, 23.5, 32.4]))
def test_damage_is_one_at_the_reference_and_never_falls_with_load(kind, design, reference_t):
    settings = Settings(axle_loads={"reference_t": reference_t})
    damage = damage_per_tonne(settings, kind, design, np.arange(0, 60.1, 0.25))
    assert np.isfinite(damage).all() and damage[0] > 0 and (np.diff(damage) >= 0).all()
    assert damage_per_tonne(settings, kind, design, reference_t) == 1


def test_a_type_with_no_fatigue_model_takes_gross_tonnage():
    assert list(damage_per_tonne(Settings(), "sleeper", "R65", [0, 30])) == [1, 1]


@given(KINDS, DESIGNS, st.floats(1, 60), st.floats(0, 5))
def test_heavier_axles_never_lower_the_inspection_factor(kind, design, load, more):
    lighter, heavier = Mixes.pure(load), Mixes.pure(load + more)
    factors = [effect("inspection_factor", kind, design, mix) for mix in (lighter, heavier)]
    assert 1 <= factors[0] <= factors[1] < np.inf


@pytest.mark.parametrize("empties", [1, 3, 9])
def test_empty_wagons_do_not_hide_heavy_axles(empties):
    assert effect("inspection_factor", "turnout", "R65", mix_of({25: 1, 6: empties})) == 2


def test_stray_heavy_readings_do_not_move_the_governing_load():
    assert mix_of({23.5: 995, 45: 5}).governing_t == [23.5]


def test_the_governing_load_is_the_mean_of_the_heaviest_quarter_less_the_top_hundredth():
    tonnes = {30: 3, 25: 10, 20: 87}
    mix = mix_of({load: share / load for load, share in tonnes.items()})
    assert mix.governing_t == [round((2 * 30 + 10 * 25 + 12 * 20) / 24, 1)]


def test_measured_stresses_replace_the_published_ones_for_the_part_and_its_unit():
    settings = AxleLoadSettings(stresses=[MEASURED])
    for kind in ("switch_blade", "switch"):
        life = effect("life_ratio", kind, "UIC60", Mixes.pure(25), settings)
        assert life == pytest.approx((23.5 / 25) ** 2)
    ratio = effect("stress_to_limit", "switch_blade", "UIC60", Mixes.pure(25), settings)
    assert ratio == pytest.approx((200 + 2.512 * 40) / 275, abs=1e-4)


def test_a_listed_design_takes_the_figures_that_it_is_like():
    settings = AxleLoadSettings(designs=[{"name": "uic 60", "like": "R65", "inspection_factor": 3}])
    found = effects_on(settings, "crossing", "UIC60", Mixes.pure(25), np.array([0]))
    assert found["life_ratio"] == pytest.approx(0.88)
    assert (found["inspection_factor"], found["is_design_assumed"]) == (3, 0)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"sd_mpa": [32]}, "for each of loads_t"),
        ({"mean_mpa": [200, 160]}, "must both rise"),
        ({"endurance_limit_mpa": 1e5}, "above every stress"),
    ],
)
def test_impossible_stresses_are_refused(change, message):
    with pytest.raises(ValidationError, match=message):
        AxleLoadSettings(stresses=[MEASURED | change])
