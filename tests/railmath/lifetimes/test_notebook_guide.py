import doctest
from pathlib import Path


def test_the_examples_in_the_guide_print_what_it_shows():
    guide = Path(__file__).parents[3] / "docs" / "railmath.md"
    result = doctest.testfile(str(guide), module_relative=False, encoding="utf-8")
    assert result.attempted > 20
    assert result.failed == 0
