"""Each study's key against a calculation made from its statement."""

from collections import Counter
from itertools import pairwise
from math import cos, exp, pi, radians, sin, sqrt
from types import SimpleNamespace

import pytest

from pignon_grader.marking import Marker
from tests.support import record_of


def read(points, x):
    (x0, y0), (x1, y1) = next((a, b) for a, b in pairwise(points) if a[0] <= x <= b[0])
    return y0 + (y1 - y0) * (x - x0) / (x1 - x0)


def by_eye(value, least):
    return round(value / least) * least


def first_row(rows, *needs):
    return next(
        n for n, row in enumerate(rows, 1) if all(map(float.__le__, needs, map(float, row)))
    )


def sliding_gate(g):
    Ns = g.Ne / g.Z2
    v = 4e-3 * pi * g.Z3 * Ns / 60
    F, eta = g.f * g.m * 9.81, g.eta12 * g.eta34
    Ce = F * v / eta / (g.Ne * pi / 30)
    amps = by_eye(1 + 5.4 * Ce / 0.7 if Ce < 0.7 else 6.4 + 8 * (Ce - 0.7), 0.1)
    keys = {"r": 1 / g.Z2, "Ns": Ns, "d3": 4 * g.Z3, "v": v, "t": g.x / v, "F": F, "Ps": F * v}
    keys |= {"eta": eta, "Pe": F * v / eta, "Ce": Ce, "I": amps}
    return keys, g.x / v <= g.t_max, amps <= g.I_max


def hoist(g):
    r = g.Z1 * g.Z3 * g.Z5 / (g.Z2 * g.Z4 * g.Z6)
    v, F, eta = g.Ne * r * pi * g.d7 / 2000, 9.81 * g.m, 0.96**3 * g.eta7
    rope = first_row([[21], [29], [37], [47], [58], [71], [84]], g.s * F / 2000)
    keys = {"r": r, "Ns": g.Ne * r, "vc": 2 * v, "v": v, "F": F, "Ps": F * v / 60, "eta": eta}
    keys |= {"Pe": F * v / 60 / eta, "T": F / 2, "Fr": g.s * F / 2000, "rope": rope}
    return keys | {"k": g.d7 / (5 + rope)}, v >= g.v_min, g.d7 / (5 + rope) >= g.k_min


def linear_actuator(g):
    r, lead = g.Z1 * g.Z3 / (g.Z2 * g.Z4), 2 * g.p5
    Cs = g.F * lead / 1000 / (2 * pi) / g.eta56
    Ce = Cs * r / (0.95 * 0.94)
    Ne = by_eye(4000 - 2000 * Ce, 50)
    v = Ne * r * lead / 60
    keys = {"r": r, "ph": lead, "Cs": Cs, "Ce": Ce, "Ne": Ne, "Ns": Ne * r, "v": v, "t": g.x / v}
    return keys, Ce <= g.Ce_max, g.x / v <= g.t_max


def electric_bicycle(g):
    v, r14 = g.v / 3.6, g.Z1 / (2 * g.Z1 + 2 * g.Z2)
    r, omega = r14 * g.Z5 / g.Z6 * g.Z7 / g.Z8, v / (g.d9 / 2000)
    Fr = g.m * 9.81 * (g.p / 100 + g.f) + 0.6 * g.SCx * v * v
    Pe = g.k * Fr * v / (0.94 * 0.96 * 0.95)
    shares = [0.64, 0.77, 0.83, 0.85, 0.84, 0.82, 0.79, 0.76, 0.72]
    eta = read([(0.2 * n, share) for n, share in enumerate(shares, 1)], Pe * r / omega)
    eta = by_eye(eta, 0.005)
    D = g.v * 36 * g.Q * g.u / (Pe / eta)
    keys = {"Z3": g.Z1 + 2 * g.Z2, "r14": r14, "r": r, "Ns": omega * 30 / pi, "Fr": Fr}
    keys |= {"Ne": omega / r * 30 / pi, "Ps": g.k * Fr * v, "Pe": Pe, "Ce": Pe * r / omega}
    keys |= {"eta_m": eta, "Pb": Pe / eta, "E": 36 * g.Q * g.u, "D": D}
    return keys, Pe <= 250, g.D_min <= D


def belt_conveyor(g):
    v, N1 = g.q * g.e / 3600, g.Ne / g.i1
    Ns = 60_000 * v / (pi * g.d4)
    F = g.m * 9.81 * (sin(radians(g.beta)) + g.f * cos(radians(g.beta)))
    P1 = F * v / (0.94 * 0.95)
    Pe, C1, Fa = P1 / g.eta1, P1 / (N1 * pi / 30), g.T0 * exp(g.mu * pi) - g.T0
    rows = [(750, 130), (1100, 130), (1100, 200), (1500, 200), (1500, 300), (2200, 300), (3e3, 600)]
    keys = {"v": v, "Ns": Ns, "N1": N1, "Z3": round(g.Z2 * N1 / Ns), "F": F, "Ps": F * v, "Pe": Pe}
    keys |= {"C1": C1, "Cr": g.Ks * C1, "gearmotor": first_row(rows, Pe, g.Ks * C1)}
    return keys | {"Fa": Fa, "s": Fa / F}, Pe <= g.Pe_max, Fa / F >= g.s_min


def machine_axis(g):
    v, r = g.x / 1000 / (g.t - g.ta), g.Z1 / g.Z2
    screw = 2 * pi * v / (g.ph / 1000)
    omega, F = screw / r, g.f * g.m * 9.81
    J3 = 7850 * pi * (g.dv / 2000) ** 2 * g.L / 1000 * (g.dv / 2000) ** 2 / 2
    Jeq, Ce = g.Je + (J3 * screw**2 + g.m * v * v) / omega**2, F * v / (0.96 * 0.9) / omega
    Cd, Cf = Ce + Jeq * omega / g.ta, Ce - Jeq * omega / g.ta
    Cp = by_eye(read([(2000, 7), (3000, 6), (4000, 4.4)], omega * 30 / pi), 0.1)
    Cth = sqrt(((Cd**2 + Cf**2) * g.ta + Ce**2 * (g.t - 2 * g.ta)) / g.Tc)
    keys = {"v": v, "r": r, "Ne": omega * 30 / pi, "alpha_e": omega / g.ta, "J3": J3, "Jeq": Jeq}
    keys |= {"F": F, "Ce": Ce, "Cd": Cd, "Cp": Cp, "u": Cd / Cp, "Cf": Cf, "tp": g.t - 2 * g.ta}
    return keys | {"Cth": Cth}, Cd / Cp <= g.u_max, Cth <= g.Cth_max


STUDIES = [sliding_gate, hoist, linear_actuator, electric_bicycle, belt_conveyor, machine_axis]


@pytest.mark.parametrize("study", STUDIES)
def test_the_key_is_right_and_the_conclusion_varies(study):
    (exercise,) = record_of(study.__name__.replace("_", "-"), copies=30).exercises
    numbers = {question.symbol for question in exercise.questions if question.kind == "number"}
    verdicts = Counter()
    for variant in exercise.variants:
        givens = {given.symbol: variant.values[given.symbol] for given in exercise.givens}
        keys, first, second = study(SimpleNamespace(**givens))
        assert numbers <= keys.keys()
        assert {symbol: variant.values[symbol] for symbol in keys} == pytest.approx(keys)
        choice = variant.choices["conclusion"]
        verdict = exercise.items[choice.item].options[choice.order[choice.right]]
        failed = {(True, True): "oui", (False, True): "E1", (True, False): "E2"}
        assert failed.get((first, second), "aucune") in verdict
        verdicts[verdict] += 1
    assert len(verdicts) >= 3 and max(verdicts.values()) <= 23


def test_the_torque_may_be_worked_out_with_the_sprocket_that_was_chosen():
    record = record_of("belt-conveyor", copies=20)
    [exercise] = record.exercises
    marker = Marker(exercise, record.rules, "fr")
    labels = {question.symbol: question.label for question in exercise.questions}
    for variant in exercise.variants:
        v = variant.values
        torque = v["F"] * v["d4"] / 2000 / v["eta4"] * v["Z2"] / v["Z3"] / v["eta23"]
        marked = marker.mark(variant, {labels["C1"]: f"{torque:.3g}"})
        assert marked[labels["C1"]].verdict == "correct"
