"""A beam solved by finite elements, which shares nothing with the generator. Units are N and mm."""

import numpy as np

STEP = 25.0  # the length of an element; every position must be a multiple of it


def solve(beam):
    """Return the results under the generator's symbols, in its units."""
    count, h = round(beam["length"] / STEP), STEP
    shape = [[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]]
    element = np.array(shape, float)  # for the unknowns y and h·y', in units of EI/h³
    spread, forces = np.zeros((count, 2)), np.zeros(2 * count + 2)
    for load in beam["loads"]:
        if "spread" in load:
            first, last = round(load["from"] / h), round(load["to"] / h)
            levels = np.linspace(*np.broadcast_to(load["spread"], 2), last - first + 1)
            spread[first:last] += np.column_stack([levels[:-1], levels[1:]])
        else:
            node = 2 * round(load["at"] / h)
            forces[node : node + 2] += load.get("force", 0), load.get("couple", 0) * 1000 / h
    nodal = spread @ np.array([[21, 3, 9, -2], [9, 2, 21, -3]]) * h / 60
    stiffness = np.zeros((len(forces), len(forces)))
    for index in range(count):
        stiffness[2 * index : 2 * index + 4, 2 * index : 2 * index + 4] += element
        forces[2 * index : 2 * index + 4] += nodal[index]
    held = {}
    for name, support in zip("ABCD", beam["supports"], strict=False):
        held[f"Y{name}"] = node = 2 * round(support["at"] / h)
        held |= {f"M{name}": node + 1} if support["kind"] == "fixed" else {}
    free, moved = np.setdiff1d(range(len(forces)), list(held.values())), np.zeros(len(forces))
    moved[free] = np.linalg.solve(stiffness[np.ix_(free, free)], forces[free])
    residue = stiffness @ moved - forces
    results = {s: residue[n] * (h / 1000 if s[0] == "M" else 1) for s, n in held.items()}
    ends = np.array([element @ moved[2 * n : 2 * n + 4] for n in range(count)]) - nodal
    shears, moments = ends[:, [0, 2]] * (-1, 1), ends[:, [1, 3]] * (-h / 1000, h / 1000)
    moved *= h**3 / (beam["E"] * beam["section"]["I"])
    at = round(beam["sections"]["S"] / h)
    results |= {"T_S": shears[at, 0], "Mf_S": moments[at, 0]}
    results |= {"y_S": moved[2 * at], "theta_S": 1000 * moved[2 * at + 1] / h}
    peaks = {"T_max": shears, "Mf_max": moments, "y_max": moved[::2]}
    return results | {symbol: abs(values).max() for symbol, values in peaks.items()}
