import pytest

from plotplan.formats.csv_text import guard, unguard


@pytest.mark.parametrize("text", ["=1+1", "+1", "-A", "@x", "\tx", "\rx", "'x", "'=x", "''", "'"])
def test_guarded_text_is_no_formula_and_reads_back(text):
    assert guard(text) == "'" + text
    assert unguard(guard(text)) == text


def test_other_text_is_left_alone():
    assert guard("P-1") == "P-1"
    assert unguard("'t Zand") == "'t Zand"
