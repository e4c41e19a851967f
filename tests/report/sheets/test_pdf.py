"""The PDF, as a reader finds it."""

import pytest
from report.rendering import read_dxf
from report.sheets.reading import layouts, needs_poppler, overlapping, pdf_words, written
from results.sample import FORMULA, KOREAN

from plotplan.report.sheets import fonts


@needs_poppler
@pytest.mark.parametrize("name", ["files", "site_files", "piped_files", "maintained_files", "streets_files"])
def test_no_words_overlap_and_none_is_too_small(name, request):
    for words in pdf_words(request.getfixturevalue(name)):
        assert overlapping(words) == []
        assert min(max(x1 - x0, y1 - y0) for x0, y0, x1, y1 in (box.bounds for _, box in words)) > 2


@needs_poppler
def test_the_pdf_has_the_words_of_the_dxfs_sheets(streets_files, streets_dxf):
    for words, layout in zip(pdf_words(streets_files), layouts(streets_dxf), strict=True):
        figures = [text for each in layout.query("DIMENSION") for text in written(each.get_geometry_block())]
        assert sorted(word for word, _ in words) == sorted(" ".join([*written(layout), *figures]).split())


@needs_poppler
def test_names_can_be_searched_for(files):
    assert {FORMULA, "007", "V-1"} < {word for word, _ in pdf_words(files)[0]}


def test_korean_has_a_standard_font_where_the_machine_has_none(monkeypatch):
    monkeypatch.setattr(fonts, "_installed", list)
    monkeypatch.setattr(fonts, "_font_of", fonts._font_of.__wrapped__)
    assert [*fonts.runs_of(f"{KOREAN}🏭", False)] == [
        ("HYGothic-Medium", "압축기"),
        ("Helvetica", "-1"),
        ("Helvetica", "?"),
    ]


def test_a_damaged_font_is_passed_over(monkeypatch, tmp_path):
    (tmp_path / "malgun.ttf").write_bytes(b"no font")
    monkeypatch.setattr(fonts, "_installed", lambda: [tmp_path / "malgun.ttf"])
    assert fonts._font_of.__wrapped__("압") == "HYGothic-Medium"


def test_korean_has_its_own_style_in_the_dxf(files):
    dxf = read_dxf(files)
    styles = {text.dxf.style for text in dxf.query("TEXT") if KOREAN in text.dxf.text}
    assert [dxf.styles.get(style).dxf.font for style in styles] == ["malgun.ttf"]
