"""The tolerance that each quantity gets, what a copy then accepts, and which draws are kept."""

import math
from random import Random

import pytest

from pignon.checking.report import check_exercise
from pignon.draws.variants import VariantDrawer
from pignon.model.loading import load_model
from pignon_grader.marking import Marker
from pignon_grader.record import Rules, accepted_margin, accepted_ranges
from pignon_grader.wording.messages import InputError


def file_of(laws, givens, questions, more="", top=""):
    """Givens and questions are written as `symbol unit keys`."""

    def entries(lines):
        parts = ([*line.split(" ", 2), ""] for line in lines)
        return "".join(
            f'{name} = {{ fr = "?", unit = "{unit}"{", " * bool(keys)}{keys} }}\n'
            for name, unit, keys, *_ in parts
        )

    head = f'format = 2\ntitle = "Essai"\nlaws = {laws}\n{top}\n'
    return f"{head}[givens]\n{entries(givens)}[questions]\n{entries(questions)}{more}"


@pytest.fixture
def drawer(tmp_path):
    def make(*parts, **more):
        (tmp_path / "own.toml").write_text(file_of(*parts, **more), encoding="utf-8")
        return VariantDrawer(load_model(tmp_path / "own.toml", "en"))

    return make


def draws(drawer, count):
    random = Random(0)
    return [drawer.draw(random) for _ in range(count)]


def ranges_of(drawer):
    """Those of the last question, flattened."""
    question = drawer.model.exercise.questions[-1]
    return [end for span in accepted_ranges(question, draws(drawer, 1)[0]) for end in span]


@pytest.mark.parametrize(
    ("law", "question", "kind", "bound"),
    [
        ("y = 2*d", "y mm", "rounding", "none"),
        ("y = atan(f)", "y deg", "rounding", "none"),
        ("eta = f*f", "eta 1", "rounding", "none"),
        ("y = 2*d", 'y mm tolerance = "1%"', "relative", "none"),
        ("y = f*f", "y 1", "relative", "none"),
        ("y = d*d", "y mm2", "relative", "none"),
        ("y = F/(p_adm*d)", "y mm", "relative", "none"),
        ("L_min = F/(p_adm*d)", "L_min mm", "relative", "min"),
        ("L_min = F/(p_adm*d)", 'L_min mm bound = "none"', "relative", "none"),
        ("L_max = p_adm*d^3/F", "L_max mm", "relative", "max"),
        ("y_max = F/(E*d)", "y_max mm", "relative", "none"),
        ("F_min = F/f", "F_min N", "relative", "none"),
        ("F_min = F/f", 'F_min N bound = "min"', "relative", "min"),
        ("x_min = 2*d", "x_min mm", "rounding", "none"),
    ],
)
def test_the_tolerance_follows_the_quantity(drawer, law, question, kind, bound):
    givens = ["d mm value = 20", "f 1 value = 0.3", "F N value = 9", "p_adm MPa value = 5"]
    (asked,) = drawer([law], [*givens, "E GPa value = 5"], [question]).model.exercise.questions
    assert (asked.tolerance.kind, asked.bound) == (kind, bound)
    assert asked.is_share == (asked.symbol == "eta")


@pytest.mark.parametrize(
    ("law", "given", "question", "expected"),
    [
        ("y = 2*a", "a mm value = 77", "y mm", [153.923, 154.077]),
        ("y = 2*a", "a mm value = 125.125", "y mm", [250.124875, 250.375125, 250, 250]),
        ("y = 2*a", "a mm value = 77.25", "y mm", [154.42275, 154.57725, 154, 154, 155, 155]),
        # 157.0796 ± 0.2 % holds 157, which is also what 3.14 gives.
        ("y = pi*a", "a mm value = 50", "y mm", [156.76547, 157.39379]),
        # 5.7392°, and 5.7° to the tenth of a degree.
        ("y = asin(a)", "a 1 value = 0.1", "y deg", [5.727692, 5.750649, 5.7, 5.7]),
        # 14.8351°. With its cosine noted as 0.967 it is 14.7604°.
        ("y = acos(a/3)", "a 1 value = 2.9", "y deg", [14.76036, 14.9]),
        ("eta = a*a", "a 1 value = 0.9", "eta 1", [0.80838, 0.81162, 80.838, 81.162]),
        ("y = 2*a", "a N value = 15.595", 'y N bound = "min"', [31.12762, 31.5019, 32, 32]),
        ("y = 2*a", "a N value = 15.905", 'y N bound = "max"', [31.4919, 31.87362, 31, 31]),
        ("y = 2*a", "a N value = 15.7", 'y N bound = "min", tolerance = "2%"', [31.04, 32.028]),
        ("y = 2*a", "a N value = 15.8", 'y N bound = "max", tolerance = "2%"', [30.968, 31.96]),
        # 1570.8 − 1 %, up to the handbook's 1600 + 1 %.
        ("y = pi*a^3/16", "a mm value = 20", "y mm3", [1555.0884, 1616]),
        ("y = pi*a^2/16*a", "a mm value = 20", "y mm3", [1555.0884, 1586.5043]),
        ("y = 2*a", "a N value = 50", 'y N also = ["2.2*a"]', [99, 101, 108.9, 111.1]),
        ("y = 2*a", "a N value = 50", 'y N also = ["1.97*a", "1.94*a"]', [96.03, 101]),
        ("y = pi*a^4/32", "a mm value = 10", "y mm4", [971.93023, 1010]),
        ("y = cbrt(16*a/pi)", "a 1 value = 200", "y 1", [9.9, 10.162207]),
        ("y = pi*a^3/15", "a mm value = 10", "y mm3", [207.34512, 211.53391]),
        ("y = 2*a", "a N value = 15.8", 'y N bound = "min", tolerance = "2%"', [31.06, 32.232]),
        ("y = 2*a", "a N value = 0.7", 'y N bound = "min", tolerance = "30%"', [1.04, 1.82]),
        (
            "y = 2*a",
            "a N value = 50.2",
            'y N bound = "min", tolerance = "2%"',
            [98.392, 102.408, 105, 105, 110, 110],
        ),
        (
            "y = 2*a",
            "a N value = 15.52",
            'y N bound = "min"',
            [31, 31.3504, 31.5, 31.5, 32, 32],
        ),
        ("y = 2*a", "a mm value = 2.87", "y mm", [5.73713, 5.74287]),
        # 1/9.57 = 0.104493 is noted as 0.104, which gives 52 for 52.2466.
        ("y = 500[mm]*(1/a)", "a 1 value = 9.57", "y mm", [52, 52.351097]),
        # 13.134°, whose neighbour 13.2 is 0.5 % off; 13.0 would be 1 % off.
        ("y = atan(a/6)", "a 1 value = 1.4", "y deg", [13.1, 13.2]),
        ("y = a + 5[°C]", "a °C value = 15", "y °C", [19.3, 20.7]),
    ],
)
def test_what_a_copy_accepts(drawer, law, given, question, expected):
    assert ranges_of(drawer([law], [given], [question])) == pytest.approx(expected, rel=2e-6)


def test_an_earlier_rounding_is_allowed_for(drawer):
    """mt = 1.064178 is noted as 1.06, or as 1.0638 with cos 20° = 0.940: d falls by 0.42 %."""
    laws, givens = ["mt = mn/cos(20[deg])", "d = 50*mt"], ["mn mm value = 1"]
    low, high, *others = ranges_of(drawer(laws, givens, ["mt mm", "d mm"]))
    assert (low, high, others) == (
        pytest.approx(52.9991, abs=1e-3),
        pytest.approx(53.3153, abs=1e-3),
        [],
    )


def three(value):
    return float(f"{value:.3g}")


HELICAL = (
    ["mt = mn/cos(beta)", "d = mt*Z", "da = d + 2*mn"],
    ["mn mm values = [1.5, 2, 3, 4]", "Z 1 range = [17, 90]", "beta deg range = [10, 35]"],
    ["mt mm", "d mm", "da mm"],
)


def test_honest_working_passes_on_every_draw_and_a_named_near_miss_on_none(drawer):
    mistake = '[mistakes.depth]\nlaw = "da = d + 2.25*mn"\nfr = "Non."\n'
    drawn, random = drawer(*HELICAL, mistake), Random(1)
    marker = Marker(drawn.model.exercise, Rules(), "en")
    for variant in draws(drawn, 60):
        mn, teeth, beta = (variant.values[name] for name in ("mn", "Z", "beta"))
        for _ in range(8):
            noted = [random.choice([three, float]) for _ in range(3)]
            d = noted[2](teeth * noted[1](mn / noted[0](math.cos(math.radians(beta)))))
            assert marker.mark(variant, {"Q3": str(three(d + 2 * mn))})["Q3"].verdict == "correct"
        wrong = teeth * mn / math.cos(math.radians(beta)) + 2.25 * mn
        for text in (f"{wrong:.3f}", str(three(wrong))):
            assert marker.mark(variant, {"Q3": text})["Q3"].points == 0
    assert not drawn.warnings


def test_a_size_whose_three_figures_are_its_rounding_down_is_avoided(drawer):
    drawn = drawer(["y = 2*a"], ["a N values = [15.52, 15.7]"], ['y N bound = "min"'])
    assert draws(drawn, 1)[0].values["a"] == 15.7


def test_a_draw_that_rounding_would_spoil_is_avoided_or_else_widened(drawer):
    laws, questions = ["x = a/3", "y = x - b"], ["x N", "y N"]
    drawn = drawer(laws, ["a N values = [301, 303]", "b N value = 90"], questions)
    assert [(one.values["a"], one.margins) for one in draws(drawn, 1)] == [(303, {})]
    drawn = drawer(laws, ["a N value = 301", "b N value = 90"], questions)
    (variant,) = draws(drawn, 1)  # 100 - 90 for 10.333, and 5 % more
    assert accepted_margin(drawn.model.exercise.questions[1], variant, 10.333) == 0.35


@pytest.mark.parametrize(
    ("laws", "steps", "margin"),
    [
        # 1004 tr/min is noted as 16.7 tr/s for 16.733, so y is 0.7 for 0.7333.
        (["y = N*t - b"], "", 0.035),
        # An unasked 1004/3 is noted as 335 for 334.67, so y is 15 for 14.667.
        (["x = N/3[tr/min]*1[tr]", "y = x - 20*b"], '[steps]\nx = { unit = "tr" }\n', 0.35),
        (
            ["x = N/3[tr/min]*1[tr]", "y = x - 20*b"],
            '[steps]\nx = { unit = "tr", quiet = true }\n',
            None,
        ),
    ],
)
def test_conversions_and_unasked_steps_are_rounded_too(drawer, laws, steps, margin):
    givens = ["N tr/min value = 1004", "t s value = 1", "b tr value = 16"]
    assert draws(drawer(laws, givens, ["y tr"], steps), 1)[0].margins.get("y") == margin


def test_what_no_draw_can_avoid_is_a_warning(drawer):
    mistake = '[mistakes.close]\nlaw = "x = a/3.01"\nfr = "Non."\n'
    questions = ["x N", 'n 1 tolerance = "exact"']
    drawn = drawer(["x = a/3", "n = ceil(x/1[N])"], ["a N value = 301"], questions, mistake)
    draws(drawn, 2)
    assert [text.partition(": ")[2] for text in drawn.warnings] == [
        "rounding to three figures can change n",
        "the mistake 'close' falls inside the tolerance of x",
        "too few different sets of values exist, so some copies share theirs",
    ]


def test_a_count_that_rounding_leaves_nearly_whole_is_fair(drawer):
    for teeth, warnings in ((20, 0), (170, 1)):  # 60.06 for 60, but 510.51 for 510
        drawn = drawer(
            ["r = a/3", "Z2 = Z1/r"],
            ["a 1 value = 1", f"Z1 1 value = {teeth}"],
            ["r 1", 'Z2 1 tolerance = "exact"'],
        )
        draws(drawn, 1)
        assert len(drawn.warnings) == warnings


def test_a_mistake_in_an_unasked_step_is_screened_too(drawer):
    more = '[steps]\nx = { unit = "N" }\n[mistakes.close]\nlaw = "x = a + 1[N]"\nfr = "Non."\n'
    drawn = drawer(["x = a", "y = 2*x"], ["a N values = [50, 200, 300, 400]"], ["y N"], more)
    assert {one.values["a"] for one in draws(drawn, 3)} == {50}


def test_a_mistake_that_gives_the_very_key_spoils_no_draw(drawer):
    mistake = '[mistakes.square]\nlaw = "y = a*a"\nfr = "Non."\n'
    drawn = drawer(["y = 2*a"], ["a 1 value = 2"], ["y 1"], mistake)
    draws(drawn, 1)
    assert not drawn.warnings


def test_a_draw_with_no_answer_is_thrown_away_and_its_cause_told(drawer, monkeypatch):
    monkeypatch.setattr("pignon.draws.variants.MAX_DRAW_ATTEMPTS", 50)
    law, top = ["y = sqrt(a - 5)"], 'constraints = ["a != 1"]'
    assert draws(drawer(law, ["a 1 values = [1, 4, 9]"], ["y 1"]), 1)[0].values["y"] == 2
    with pytest.raises(InputError, match="has no value"):
        draws(drawer(law, ["a 1 range = [1, 4]"], ["y 1"], top=top), 1)


def test_a_lenient_drawer_takes_the_draw_that_breaks_fewest_constraints(drawer, monkeypatch):
    monkeypatch.setattr("pignon.draws.variants.MAX_DRAW_ATTEMPTS", 50)
    drawn = drawer(
        ["y = 2*a"], ["a 1 range = [1, 6]"], ["y 1"], top='constraints = ["a > 9", "a > 5"]'
    )
    assert draws(VariantDrawer(drawn.model, lenient=True), 1)[0].values["a"] == 6


def test_a_choice_that_rounding_would_change_is_avoided(drawer):
    choice = 'q = { fr = "?", options = [{ fr = "oui", when = "y > 100" }, { fr = "non" }] }\n'
    drawn = drawer(["y = a/3"], ["a 1 values = [300.5, 301, 310]"], ["y 1"], choice)
    assert {one.values["a"] for one in draws(drawn, 3)} == {310}


def test_a_length_after_a_standard_size_is_geometry_but_not_after_a_reading(drawer):
    laws = ["x = F/k", "y = 2*x"]
    for keys, kind in (('tolerance = "exact"', "rounding"), ("", "relative")):
        drawn = drawer(laws, ["F N value = 9", "k N/mm value = 3"], [f"x mm {keys}", "y mm"])
        assert drawn.model.exercise.questions[1].tolerance.kind == kind
    for keys, kind in (
        ('tolerance = "5%"', "relative"),
        ("quiet = true", "relative"),
        ("", "rounding"),
    ):
        drawn = drawer(["x = 3*a", "y = 2*x"], ["a mm value = 9"], [f"x mm {keys}", "y mm"])
        assert drawn.model.exercise.questions[1].tolerance.kind == kind


def test_copies_differ_while_they_can_and_reach_both_ends_of_a_range(drawer):
    drawn = drawer(["y = 2*a"], ["a N range = [1, 6]"], ["y N"], top='constraints = ["a != 3[N]"]')
    assert sorted(one.values["a"] for one in draws(drawn, 5)) == [1, 2, 4, 5, 6]
    assert not drawn.warnings
    drawn = drawer(["y = 2*a"], ["a N range = [1, 60]"], ["y N"])
    assert len({one.values["a"] for one in draws(drawn, 60)}) == 60


def test_a_preference_gives_way_and_a_constraint_does_not(drawer, monkeypatch):
    monkeypatch.setattr("pignon.draws.variants.MAX_DRAW_ATTEMPTS", 50)
    parts = (["y = 2*a"], ["a N range = [1, 6]"], ["y N"])
    drawn = drawer(*parts, top='prefer = ["a > 9[N]", "a > 5[N]"]')
    assert draws(drawn, 1)[0].values["a"] == 6
    assert "do not meet 'a > 9[N]'" in next(iter(drawn.warnings))
    with pytest.raises(InputError, match=r"'a > 9\[N\]' is not met"):
        draws(drawer(*parts, top='constraints = ["a > 9[N]"]'), 1)


@pytest.mark.parametrize(
    ("keys", "levels"),
    [(' tolerance = "1%"', ["warning"]), (' tolerance = "5%"', ["note"]), ("", [])],
)
def test_check_reports_a_near_miss_that_passes(tmp_path, keys, levels):
    givens = ["m mm values = [2, 4, 6]", "Z 1 range = [40, 90]"]
    text = file_of(["d = m*Z", "da = d + 2*m"], givens, ["d mm", f"da mm{keys}"])
    (tmp_path / "own.toml").write_text(text, encoding="utf-8")
    found = [
        f
        for f in check_exercise(tmp_path / "own.toml", draws=60).findings
        if "wrong formula" in f.text
    ]
    assert [(one.level, one.place) for one in found] == [
        (level, "questions.da") for level in levels
    ]
