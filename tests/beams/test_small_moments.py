"""A moment near zero forgives rounded reactions, but not zero nor the wrong sign."""

from pignon import grade_exam, make_exam

TWO_SPANS = """
[beam]
length = 9000
supports = [
  { at = 0, kind = "pin" }, { at = 4000, kind = "roller" }, { at = 9000, kind = "roller" },
]
loads = [{ spread = -12 }]
sections = { S = 2700 }
ask = ["YB", "YA", "Mf_S"]
"""


def test_only_the_key_and_rounded_work_earn_the_point(tmp_path):
    # Three moments: Mf_B = −12 × (4³ + 5³) / 72 = −31,5 kN.m, so YA = 16 125 N and YB = 68 175 N.
    # Mf_S = 2,7 × YA − 43 740, which is −202,5 N.m, or −270 from 16 100 N.
    (tmp_path / "beam.toml").write_text(TWO_SPANS)
    made = make_exam(tmp_path / "beam.toml", out=tmp_path, copies=4, engine="none")
    assert "Mf_S is so sensitive to rounding" in " ".join(made.warnings)
    typed = ["68175;16125;-202,5", "68200;16100;-270", "68175;16125;202,5", "68175;16125;0"]
    rows = [f"{copy.code};{row}" for copy, row in zip(made.record.copies, typed, strict=True)]
    (tmp_path / "typed.csv").write_text("\n".join(["code;Q1;Q2;Q3", *rows]))
    results = grade_exam(tmp_path, [tmp_path / "typed.csv"])
    assert [each.answers["Q3"].points for each in results.students] == [1, 1, 0, 0]
