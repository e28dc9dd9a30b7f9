"""The keys of section-stress and gear-shaft, against calculations that share none of their laws."""

from math import pi, radians, sqrt, tan
from types import SimpleNamespace

import numpy as np
import pytest

from tests.figures.samples import drawn
from tests.support import record_of


def draws(exercise, copies=12):
    return [
        SimpleNamespace(**v.values)
        for v in record_of(exercise, copies=copies).exercises[0].variants
    ]


def test_the_stresses_in_a_tube_add_up_to_the_moments_that_it_carries():
    for v in draws("section-stress"):
        edges = np.linspace(v.d / 2, v.D / 2, 401)
        radius, angle = np.meshgrid((edges[1:] + edges[:-1]) / 2, np.arange(360) * pi / 180)
        area, y = radius * (edges[1] - edges[0]) * pi / 180, radius * np.cos(angle)
        normal = v.sigma_max * y / (v.D / 2)
        shear = np.interp(radius, [v.d / 2, v.D / 2], [v.tau_i, v.tau_max])
        sums = [(y**2 * area).sum(), (radius**2 * area).sum()]
        sums += [(normal * y * area).sum() / 1000, (shear * radius * area).sum() / 1000]
        assert [v.IGz, v.I0, v.Mf, v.Mt] == pytest.approx(sums, rel=1e-5)


def test_the_sketch_squeezes_the_top_of_a_sagging_tube():
    figure = drawn("section-stress:stresses", "en", D=40, d=28, sigma_max=80, tau_max=30)
    heights = {label.text.split(":")[0]: label.at.imag for label in figure.labels}
    assert heights["compression"] > 0 > heights["tension"]


def loads(v):
    """Points (mm) and forces (N) on the shaft, the bearings' from the equations of statics."""
    tangential = 2 * (v.P * 1e6 / (v.N * pi / 30)) / v.dp
    contact = np.array([v.a, v.dp / 2, 0])
    tooth = np.array([0, -tangential * tan(radians(v.alpha)), tangential])
    moment = np.cross(contact, tooth)
    far = np.array([0, -moment[2] / v.L, moment[1] / v.L])
    return [(np.zeros(3), -tooth - far), (contact, tooth), (np.array([v.L, 0, 0]), far)]


def cohesion(v, x):
    """The force (N) and the moment (N.m) of the right-hand part on the left-hand one."""
    left = [(point - (x, 0, 0), force) for point, force in loads(v) if point[0] < x]
    return -sum(f for _, f in left), -sum(np.cross(arm, f) for arm, f in left) / 1000


def test_a_shaft_from_its_gear_forces_to_its_safety_factor():
    for v in draws("gear-shaft"):
        (_, near), (_, tooth), (_, far) = loads(v)
        _, (torque, *bending) = cohesion(v, v.L - v.e)
        second_moment = pi * v.d**4 / 64
        normal = v.Ktf * 1000 * np.hypot(*bending) * v.d / 2 / second_moment
        shear = v.Kto * 1000 * abs(torque) * v.d / 2 / (2 * second_moment)
        first, second = np.linalg.eigvalsh([[normal, shear], [shear, 0]])
        expected = [-tooth[1], tooth[2], *near[1:], *far[1:], -torque, normal, shear]
        keys = [v.Fr, v.Ft, v.YA, v.ZA, v.YB, v.ZB, v.Cs, v.sigma_max, v.tau_max]
        assert keys == pytest.approx(expected)
        assert v.s == pytest.approx(v.Re / sqrt(first**2 - first * second + second**2))


def numbers_on(figure):
    texts = (label.text.replace("−", "-").replace("\u202f", "") for label in figure.labels)
    return sorted(float(text) for text in texts if text.lstrip("-")[:1].isdigit() and text != "0")


def test_its_diagrams_bear_the_internal_forces():
    for v in draws("gear-shaft", 4):
        sizes = {"a": v.a, "e": v.e, "L": v.L}
        shears = [each for x in (v.a / 2, v.L - v.e) for each in cohesion(v, x)[0][1:]]
        moments = [each for x in (v.a, v.L - v.e) for each in cohesion(v, x)[1][1:]]
        figure = drawn("gear-shaft:diagrams", "en", **sizes, Ft=v.Ft, Fr=v.Fr, YA=v.YA, ZA=v.ZA)
        assert numbers_on(figure) == pytest.approx(sorted(shears + moments), rel=1e-3)
        torsion = drawn("gear-shaft:torsion", "en", **sizes, Cs=v.Cs)
        assert numbers_on(torsion) == pytest.approx([cohesion(v, v.L - v.e)[1][0]], rel=1e-3)
