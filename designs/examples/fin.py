"""The heat that a tapered annular fin sheds by convection and radiation, by finite volumes.

Reads inputs.json and writes outputs.json, both in SI units. Needs only the standard library.
"""

import json
from math import hypot, pi
from pathlib import Path

CELLS = 200
SIGMA = 5.670374419e-8  # W/(m^2 K^4)


def solve_fin(given: dict[str, float]) -> dict[str, float]:
    r_0, length, t_base, t_tip = (given[name] for name in ("r_0", "L", "t_base", "t_tip"))
    h, air, radiation = given["h"], given["T_air"], given["emissivity"] * SIGMA
    step, slope = length / CELLS, (t_tip - t_base) / length

    def section(x: float) -> float:
        return 2 * pi * (r_0 + x) * (t_base + slope * x)

    # links[i] joins cell i to what is inside it. The tube is half a cell from the first.
    links = [given["k"] * section(i * step) / step for i in range(CELLS)] + [0.0]
    links[0] *= 2
    faces = [4 * pi * (r_0 + (i + 0.5) * step) * step * hypot(1, slope / 2) for i in range(CELLS)]
    faces[-1] += section(length)  # the rim

    temperatures = [given["T_base"]] * CELLS
    for _ in range(50):  # Newton's method, with each step solved by the Thomas algorithm
        sweep = [(0.0, given["T_base"])]  # T[i] = factor * T[i + 1] + offset
        for i, (face, old) in enumerate(zip(faces, temperatures, strict=True)):
            loss = face * (h * (old - air) + radiation * (old**4 - air**4))
            rate = face * (h + 4 * radiation * old**3)
            factor, offset = sweep[-1]
            pivot = links[i] * (1 - factor) + links[i + 1] + rate
            sweep.append((links[i + 1] / pivot, (links[i] * offset + rate * old - loss) / pivot))
        new = [0.0]
        for factor, offset in reversed(sweep[1:]):
            new.append(factor * new[-1] + offset)
        previous, temperatures = temperatures, new[:0:-1]
        if max(abs(a - b) for a, b in zip(previous, temperatures, strict=True)) < 1e-8:
            return {"Q": links[0] * (given["T_base"] - temperatures[0]), "T_rim": temperatures[-1]}
    raise SystemExit("The temperatures did not converge.")


if __name__ == "__main__":
    inputs = json.loads(Path("inputs.json").read_text(encoding="utf-8"))
    Path("outputs.json").write_text(json.dumps(solve_fin(inputs)), encoding="utf-8")
