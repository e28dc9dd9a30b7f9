"""The drawings, one module for each subject. Only the module that a figure needs is imported."""

# Each module's families. A figure's name is `family`, `family:view` or `family/variant`.
FAMILIES = {
    "beam": ("beam",),
    "bearings": ("bearing-life", "bearing-selection", "assembly-parts"),
    "chain": ("chain", "gear-train", "worm-reducer", "geared-screw"),
    "couplings": ("cone-clutch", "disc-clutch", "coupling-choice", "belt-drive"),
    "gear_trains": (
        "reducer-power",
        "coaxial-reducer",
        "herringbone-reducer",
        "gearbox-speeds",
        "epicyclic-train",
    ),
    "helical_gears": (
        "helical-geometry",
        "helix-angle",
        "helical-centre-distance",
        "helical-forces",
        "pinion-sizing",
    ),
    "keys_and_fits": ("parallel-key", "key-length", "woodruff-key", "taper-fit", "iso-fit"),
    "parts": ("parts-bearings", "parts-belts", "parts-fasteners", "parts-gears", "parts-engine"),
    "screws": ("screw-nut", "screw-torque", "worm-geometry"),
    "shafts": (
        "shaft-diameter",
        "gear-shaft",
        "countershaft",
        "section-stress",
        "shaft-shoulder",
        "shaft-torsion",
        "stress-concentration",
    ),
    "sketches": ("sketch",),
    "statics": ("statics",),
    "straight_gears": (
        "spur-geometry",
        "spur-from-pitch",
        "spur-from-centre-distance",
        "involute",
        "rack-pinion",
        "bevel-gears",
        "tooth-bending",
        "tooth-module",
    ),
}
