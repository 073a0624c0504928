"""The table of factors is what pint says. Run this file as a script to write the table afresh."""

from pathlib import Path

import pint
import pytest

from core.units import factors
from core.units.names import UNITS
from core.units.unit import tidy

BASES = ("[mass]", "[length]", "[time]", "[temperature]", "[current]", "[substance]")


def from_pint():
    quantity, table = pint.get_application_registry().Quantity, {}
    for meaning in UNITS.values():
        zero, one = quantity(0.0, meaning), quantity(1.0, meaning)
        step = (one - zero).to_base_units()
        assert set(step.dimensionality) <= set(BASES)
        table[meaning] = (
            tidy(float(step.magnitude), 1e-15),
            float(zero.to_base_units().magnitude),
            tuple(int(step.dimensionality[base]) for base in BASES),
            int(dict(step.unit_items()).get("radian", 0)),
        )
    return table


def test_every_unit_has_the_factor_offset_and_dimension_that_pint_gives():
    expected = from_pint()
    assert set(factors.FACTORS) == set(expected)
    for meaning, (factor, offset, *dimension) in factors.FACTORS.items():
        assert (factor, offset) == pytest.approx(expected[meaning][:2], rel=1e-14, abs=0), meaning
        assert tuple(dimension) == expected[meaning][2:], meaning


if __name__ == "__main__":
    path = Path(factors.__file__)
    head = path.read_text(encoding="utf-8").partition("= {")[0]
    rows = "".join(f'    "{meaning}": {row},\n' for meaning, row in from_pint().items())
    path.write_text(f"{head}= {{\n{rows}}}\n", encoding="utf-8")
