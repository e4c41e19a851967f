"""What the report says of bounds and risk."""

import math
from dataclasses import replace

import pytest
from results import sample, site_sample

from plotplan.report.deliverables import render


def words(tables):
    return " ".join(render(tables)["report.html"].decode().split())


def test_the_limits_are_stated(tables):
    page = words(tables)
    for sentence in (
        "more than 2.5 % cheaper",
        "Within 2.5 %",
        "for each module alone",
        "With this partition",
        "screening tool",
    ):
        assert sentence in page


def test_a_lone_module_that_is_optimal_does_not_make_its_site_so():
    result = site_sample.lone_module()
    page, left = words(sample.tables(result)), 1 - result.lower_bound / result.pricing.total
    assert left > 0.5 and f"at most {math.ceil(1e4 * left) / 100:g} % is left to save" in page
    assert "Proven gap, alone" in page and "(all the rest)" in page and '"look":"fence"' in page


def test_no_proof_is_claimed_without_one():
    page = words(sample.tables(sample.outcome(bounded=False)))
    assert "proves no lower bound" in page and "is proven" not in page


def test_a_gap_of_a_weighted_objective_is_marked():
    result = sample.outcome(risk_weight=0)
    modules = {name: replace(module, lower_bound=None) for name, module in result.modules.items()}
    page = words(sample.tables(replace(result, modules=modules)))
    assert "Risk was ignored" in page and "Within 2.5 % (weighted)" in page and "can cost less than" not in page


@pytest.mark.parametrize("as_published", [False, True])
def test_risk_as_published_is_marked(as_published):
    assert (
        "Park, Shin and Won" in words(sample.evaluation(sample.layout(), as_published=as_published))
    ) == as_published
