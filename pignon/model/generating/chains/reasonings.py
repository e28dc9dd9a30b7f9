"""Gives the laws that a chain writes out their reasoning, and their classic wrong forms."""

from collections.abc import Mapping
from dataclasses import replace

from pignon.model.generating.laws import Operand, SystemLaw, Term, applied, product, shared, total
from pignon_grader.formulas.tree import Call, Number


def reasoned(law: SystemLaw, name: str, /, **bindings: Operand | None) -> SystemLaw:
    """Return the law with a shared reasoning. A symbol that is bound to None stays unbound."""
    bound = ", ".join(f"{symbol}={term}" for symbol, term in bindings.items() if term is not None)
    return replace(law, reasoning=(f"{name}({bound})",))


def load_law(
    m: Term, g: Term | None, angle: Term | None, f: Term | None, other: Term | None, *, rolls: bool
) -> SystemLaw:
    """Return F = m*g*(sin(angle) + f*cos(angle)) + other, with only the terms that are given."""
    sine, cosine = (applied(name, angle) if angle else None for name in ("sin", "cos"))
    friction = f and product([f, cosine])

    def forces(*shares: Term | None, g: Term | None = g) -> Term:
        # The mass stands once, so that it can be the unknown.
        weight = g and (m * g * total(shares) if angle else product([f, m, g]))
        return total([weight, other])

    right, rubs_on_slope = forces(sine, friction), bool(sine and friction)
    law = shared(
        "chain_load",
        forces=right,
        weightless=forces(sine, friction, g=g and Term(Number(1.0, "m/s2"))),
        swapped=forces(cosine, f and product([f, sine])),
        frictionless=forces(sine),
        unprojected=forces(sine, f),
        downhill=forces(friction - sine) if friction and sine else right,
        helped=forces(sine - friction) if friction and sine else right,
        flat=total([product([f, m, g]), other]) if rubs_on_slope else right,
        weight=total([m * g, other]) if g else right,
    )
    if not g:
        return law
    if not angle:
        name = "lifted" if not f else "level_rolling" if rolls else "level"
        return reasoned(law, name, other=other)
    name = "slope_smooth" if not f else "slope_rolling" if rolls else "slope"
    if isinstance(angle.node, Call):  # the arctangent of a gradient, which has no name on the sheet
        gradient = Term(angle.node.operands[0])
        return reasoned(law, name, beta=Term.of("theta"), p=gradient, other=other)
    return reasoned(law, name, beta=angle, other=other)


def with_energies(law: SystemLaw, speeds: Mapping[Term, tuple[Term, Term | None]]) -> SystemLaw:
    """Add the reasoning of an equivalent inertia.

    Each inertia or mass has its speed, and the ratio of that to the motor's unless it is 1.
    """
    omega = Term.of("omega_e")
    energy = total(inertia * speed**2 / 2 for inertia, (speed, _) in speeds.items())
    reduced = total(it * product([ratio, omega]) ** 2 / 2 for it, (_, ratio) in speeds.items())
    sums = {"energy": energy, "reduced": None if reduced == energy else reduced}
    return reasoned(law, "kinetic_energy", J=Term.of("Jeq"), omega=omega, **sums)
