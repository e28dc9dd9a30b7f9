"""What a beam's file may get wrong, and the order of its points."""

import pytest

from pignon_grader.wording.messages import InputError
from tests.beams.files import beam, model_of, text_of, variants_of
from tests.support import run, run_json

LOAD = {"at": 300, "force": -100}
SOUND = beam(1000, {0: "pin", 1000: "roller"}, LOAD, ask=["YA"])


def held(supports):
    return {"supports": beam(0, supports)["supports"]}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"supports": []}, 'it can move. Add a "fixed"'),
        (held({0: "pin"}), "turns about its only support. Add a second"),
        (
            held({0: "roller", 1000: "roller"}),
            'sliding along its rollers. Make one of them a "pin"',
        ),
        (held({0: "fixed", 500: "roller", 1000: "fixed"}), "3 more restraints.*Remove a support"),
        (held({1000: "pin", "L": "roller"}), r"supports\[1\]: two supports stand at one place"),
        (held({0: "pin", 1000: "roler"}), "Did you mean 'roller'"),
        ({"length": 0}, "beam.length: .*must be positive"),
        ({"loads": [{"at": 1001, "force": -1}]}, r"loads\[0\].at: this position is off the beam"),
        ({"loads": [{"at": -1, "force": -1}]}, "off the beam"),
        ({"loads": [{"at": "3 kg", "force": -1}]}, "the unit kg does not suit"),
        ({"loads": [{"at": "a", "force": -1}]}, r"loads\[0\].at: .*'a'"),
        ({"loads": [{"force": -1}]}, "the position is missing"),
        ({"loads": [{"at": 1, "force": -1, "couple": 2}]}, "just one of the keys"),
        ({"loads": [{"from": 600, "to": 200, "spread": -1}]}, "from must be less than to"),
        ({"loads": [{"spread": [-1, -2, -3]}]}, "a linear load has two values"),
        ({"sections": {"S": 300}, "ask": ["T_S"]}, "Ask for T_S_left or T_S_right"),
        ({"sections": {"A": 200}}, "two points are called A"),
        ({"ask": ["y_max"]}, "needs Young's modulus"),
        ({"ask": ["sigma_max"], "section": {"I": 5}}, "needs the section modulus"),
        ({"ask": ["MA"]}, "has no 'MA'"),
        ({"section": {"choose": "IPE"}}, "needs an allowed stress"),
        ({"section": {"width": 5}}, "do not describe a section"),
        ({"section": "IPE 210"}, "unknown profile"),
    ],
)
def test_a_faulty_beam_is_refused_with_its_mend(change, words):
    with pytest.raises(InputError, match=words):
        model_of(SOUND | change)


def test_a_load_that_could_pass_a_section_stays_on_one_side_and_the_author_is_told():
    load = {"at": {"range": [100, 900], "step": 50}, "force": -1000}
    model = model_of(SOUND | {"loads": [load], "sections": {"S": 700}, "ask": ["Mf_S"]})
    assert "would put S to the left of C" in model.notes[0]
    for variant in variants_of(model, 8):
        assert variant.values["xC"] < 700
        assert variant.values["Mf_S"] == pytest.approx(0.3 * variant.values["xC"])


def test_a_pinned_value_that_changes_the_order_gets_no_key(tmp_path):
    path = tmp_path / "beam.toml"
    path.write_text(text_of(SOUND | {"sections": {"S": 700}, "ask": ["Mf_S"]}), encoding="utf-8")
    assert run_json("solve", path, "xC=690")["answers"]["Mf_S"]["value"] == pytest.approx(20.7)
    refused = run("solve", path, "xC=710")
    assert refused.exit_code == 2 and "xC < xS" in refused.output
