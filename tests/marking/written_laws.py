"""Laws of the catalogue as students write them. The verdicts are model-labelled."""

from functools import cache

from tests.support import record_of

# By exercise and question, each verdict's answers. {f} is the copy's own friction coefficient.
ANSWERS = {
    ("gear-shaft", "s_literal"): {
        "correct": [
            "Re/√(σmax²+τmax².3)",
            "Re/√(σmax²+τmax²3)",
            "Re/sqrt(sigma^2+tau^2.3)",
            "Re / racine carrée de (σ² + 3τ²)",
            "Re sur la racine de (σ au carré plus 3 fois τ au carré)",
            "Re divided by the square root of (sigma squared + 3 tau squared)",
            "s = Re/σe donc s = Re/√(σ²+3τ²)",
            "RE/√(Sigma² + 3Tau²)",
            "Re/√(σ²max+3τ²max)",
            "Re/V(σ²+3T²)",
            "Re(σ²+3τ²)^-1/2",
            "On a s = Re/np.sqrt(sigma**2+3*tau**2) car σe = Re/s",
        ],
        "wrong": ["Re/√σ²+4τ²", "Re/√(σmax²+τmax².4)", "Re / racine carrée de (σ² + τ²)"],
        "review": ["s ≥ Re/√(σ²+3τ²)", "Re/√σ²+3τ²"],
    },
    ("machine-axis", "Jeq_literal"): {
        "correct": ["Je+J3.r²+m.r².ph²/(π².4)", "Je+J3.r²+m.r².Ph²/(4π²)"],
        "wrong": ["Je+J3.r²+m.r².ph²/(π².2)"],
    },
    ("belt-conveyor", "F_literal"): {
        "correct": [
            "mg(sinß + f cosß)",
            "m.g.sin(B)+f.m.g.cosinus(b)",
            "mg(sin β(t) + f cos β(t))",
            "m.g.(Sin(Beta)+f.Cos(Beta))",
        ],
        "review": [
            "m*9,81*(sin(beta)+f*cos(beta))",
            "9,8m(sin β + f cos β)",
            "mg(sin β + µ cos β)",  # the exercise has a µ, for the drum
            "10m(sin β + f cos β)",
            "19,62m(sin β + f cos β)/2",
            "mg(sin β + {f} cos β)",
        ],
        "wrong": [
            "mg(cos B + f sin B)",
            "10,1m(sin β + f cos β)",
            "9,81m(sin β + f)",
            "m(sin β + f cos β)",
        ],
    },
    ("screw-torque", "C_literal"): {
        "correct": [
            "F*dm/2*tan(Gamma+Phi)",
            "2C = F.dm.tan(γ+φ), d'où C = F.dm.tan(γ+φ)/2",
            "donc C = F.Dm.tan(γ+φ)/2",
            "2C/dm = F tan(γ+φ) <=> C = F dm tan(γ+φ)/2",
        ],
        "review": ["c = f*dm/2*tan(gamma+phi)"],
        "wrong": ["f*dm*tan(gamma+phi)"],
    },
    ("shaft-diameter", "d_min_literal"): {
        "correct": [
            "d = ∛(32Mi/(πσadm))",
            "³√(32Mi/πσadm)",
            "∛32Mi/πσadm",
            "(32Mi/(πσadm))^0.33",
            "(32Mi/(πσadm))¹/³",
            "racine 3ème de (32Mi/(πσadm))",
            "d = 3√(32Mi/(πσadm))",
            "racine cubique de (32Mi/(π σadm))",
            r"\sqrt[3]{{\frac{{32 M_i}}{{\pi \sigma_{{adm}}}}}}",
            "d ≥ (32Mi/(πσadm))^(1/3)",
        ],
        "wrong": ["(32Mi/(πσadm))^0.3", "d = ⁴√(32Mi/(πσadm))", "racine carrée de (32Mi/(π σadm))"],
        "review": ["d³ = 32Mi/(πσadm)"],
    },
    ("disc-clutch", "Fa_literal"): {"correct": ["C/(µ.Rp)"], "wrong": ["µC/Rp"]},
    ("coaxial-reducer", "d1_literal"): {"correct": ["2e-2e/(1+r12)"], "wrong": ["2e-1e/(1+r12)"]},
    ("shaft-torsion", "Re_min_literal"): {"correct": ["Re ≥ 2.s.τ"], "wrong": ["Re ≥ s.τ"]},
    ("tooth-bending", "m_min_literal"): {
        "correct": ["5,5.Ft/(n.bo.σadm)"],
        "review": ["5,5Ft/(n b σ)", "5,5*Ft / n*b0*σadm"],
        "wrong": ["5,5*Ft/n*b0*σadm", "5*Ft / n*b0*σadm"],
    },
    ("key-length", "L_min_literal"): {
        "correct": [
            "L ≥ 2C/(d.E.padm)",
            "L > 2C/(d.E.padm)",
            "L = 2C/(d.E.padm)",
            "2C/(d.E.padm) ≤ L",
            "S = E.L, p = 2C/(dS) ; L ≥ 2C/(d.E.padm)",
            "2C/(dEL) ≤ padm donc L ≥ 2C/(d.E.padm)",
            "2C/(dEL) ≤ padm ⇔ Lmin = 2C/(d.E.padm)",
        ],
        "wrong": ["L ≥ C/(d.E.padm)"],
        "review": [
            "L ≤ 2C/(d.E.padm)",
            "L = C/(d.E.padm) ; Lmin = 2C/(d.E.padm)",
            "C/(d.E.padm) ; L = 2C/(d.E.padm)",
            "L = F/(E.padm) ; F = 2C/d",
            "2C/(d.E.padm) ≥ L",
            "d = 2C/(d.E.padm)",
            "L ≥ 2C/(d.E.padm) ou C/(d.E.padm)",
            "C/(d.E.padm) ou L ≥ 2C/(d.E.padm)",
        ],
    },
}
NUMBERS = [
    ("5².2", "1", 50),
    ("5²2", "1", 50),
    ("2.10⁻³.5", "1", 0.01),
    ("π.4².3 mm³", "mm3", 150.796447),
    ("5^2.2", "1", 34.493242),
    ("³√27", "1", 3),
    ("2³√4", "1", 16),
    ("⁴√16", "1", 2),
    ("235 bar (23,5 MPa)", "bar", 235),
    ("p = 235 bar (soit 23,5 MPa)", "MPa", 23.5),
    ("0,92 (92 %)", "1", 0.92),
    ("1450 (24,2 tr/s)", "tr/min", 1450),
    ("13 mm (arrondi à l’entier supérieur)", "mm", 13),
    ("2³.10²", "1", 800),
    ("π.20².10⁻⁶ m²", "mm2", 1256.637061),
    ("0,25 (1/4)", "1", 0.25),
    ("0,5 (1/4)", "1", 0.125),
    ("0,5 × (1/2)", "1", 0.25),
    ("2 racine (4)", "1", 4),
    ("235 bar [environ 23,5 MPa]", "bar", 235),
    ("2 (3π)", "1", 18.849556),
]


@cache
def exercise(name):
    return record_of(name, copies=1).exercises[0]


def copies(name, symbol):
    """Return each answer as a copy of the exercise, with its verdict."""
    variant = exercise(name).variants[0]
    label = next(each.label for each in exercise(name).questions if each.symbol == symbol)
    return [
        ((variant, {label: text.format(f=variant.values.get("f"))}), verdict)
        for verdict, texts in ANSWERS[name, symbol].items()
        for text in texts
    ]
