"""The student's page finds the root of a law that has no closed form."""

import math

import pytest

from tests.site.visits import write_site

pytestmark = pytest.mark.chromium

ROOTS = """(values) => {
    const { call, name } = modules["grader/formulas/tree.js"];
    const x = call("sought", name("bound"));
    const gap = call("-", call("-", call("tan", x), x), name("y"));
    const root = call("zero_of", gap, name("number"), name("count"));
    const formula = modules["grader/formulas/evaluation.js"].evaluator(root);
    return values.map((one) => modules["grader/reading/arithmetic.js"].valueOf(formula, one));
}"""


def test_the_page_inverts_an_involute_and_takes_no_pole_for_a_root(visit, tmp_path):
    page = visit(write_site(tmp_path / "page.html", "screw-nut", "--variants", 1))
    case = {"y": math.tan(0.4) - 0.4, "bound": math.pi, "number": 1, "count": 1}
    found = page.evaluate(ROOTS, [case, case | {"count": 2}, case | {"bound": 0.3}])
    assert found[0] == pytest.approx(0.4)
    assert all(map(math.isnan, found[1:]))
