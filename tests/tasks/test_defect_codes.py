import pytest
from hypothesis import given
from hypothesis import strategies as st

from railcast.demo.truth import RAIL_DEFECTS
from schemas.settings.states import StateSettings
from tasks.defect_codes import Catalogue

SHIPPED = Catalogue(StateSettings())
SPELLINGS = {
    "cracks": "21.2|Д21.2|д. 21,2|D21.2|21-2|21 2| 21 |30В.1-2|30B.2|30v2|30Г.1|30G|ДС.30Г.2|38.1",
    "hidden_cracks": "21.2Н|21.2H|21,2 н|21.2N|Д21.1Н|21Н.2",
    "shelling": "11.1|11.1-2|10|код 11.2|№11.2|No. 11.2|11.1 выкрашивание|11.2 (shelling)|11.0",
    "weld_and_bolt_hole_cracks": "26.3|26.4|53.1–2|53",
    "weld_crushing": "46.3|46.3-4",
    "other": "69.2|99.1",
    None: "88.8|212|227|2|squat|21.22|11.1; 21.2|ДУ.22.2",
}


@pytest.mark.parametrize("family", SPELLINGS)
def test_usual_spellings_find_their_family(family):
    codes = SPELLINGS[family].split("|")
    assert {code: SHIPPED.family_of(code) for code in codes} == dict.fromkeys(codes, family)


def test_the_demos_codes_fall_into_the_thirteen_families_in_order():
    found = [{SHIPPED.family_of(code) for code in family.codes} for family in RAIL_DEFECTS]
    assert found == [{family.name} for family in StateSettings().all_families()]


def test_the_users_codes_extend_and_override_the_catalogue():
    catalogue = Catalogue(StateSettings(codes={"shelling": ["227", "Squat A", "44", "17.2"]}))
    for code in "227", "squat a", "Д44.0", "17,2":
        assert catalogue.family_of(code) == "shelling"
    assert catalogue.family_of("17.1") == "spalling"
    assert catalogue.family_of("17") is None


@given(st.text("0123456789.,- ДНHВB(", max_size=8))
def test_case_and_outer_spaces_never_matter(code):
    assert SHIPPED.family_of(f" {code.lower()} ") == SHIPPED.family_of(code)


def test_another_catalogue_can_shut_out_the_shipped_codes():
    catalogue = Catalogue(StateSettings(use_shipped_codes=False, codes={"cracks": ["11"]}))
    assert [catalogue.family_of(code) for code in ("11.2", "40")] == ["cracks", None]
