"""Tapes that read a block with many outputs: values in groups, and slopes by forward mode."""

import numpy as np
import pytest

from core.compile.surface import TapeSurface
from core.tape import forward
from core.tape.blocks import Block
from core.tape.derivatives import differentiate
from core.tape.operations import PRIMITIVES
from core.tape.program import Program
from core.tape.tape import Tape


class Reciprocals(Block):
    """y = M (1/x), as the displacements of a determinate truss are. Undefined unless x > 0."""

    fingerprint = "reciprocals"

    def __init__(self, outputs, inputs):
        self.outputs, self.calls = outputs, []
        self.matrix = np.random.default_rng(1).uniform(-1, 1, (outputs, inputs)) / inputs

    def evaluate(self, values, context):
        self.calls.append("values")
        return np.where(values > 0, 1 / values, np.nan) @ self.matrix.T

    def jacobian(self, values, results, context):
        self.calls.append("slopes")
        return -self.matrix / values[:, None, :] ** 2


def sizing(outputs=200, width=12):
    """The sum of k x_k, and |y| - 1 for y at 2 x."""
    tape, block = Tape(), Reciprocals(outputs, width)
    do, number = tape.apply, tape.constant
    x = [tape.input() for _ in range(width)]
    call = tape.block(block, [do("mul", number(2), at) for at in x])
    y = [tape.output(call, place) for place in range(outputs)]
    cost = number(0)
    for k, at in enumerate(x, start=1):
        cost = do("add", cost, do("mul", number(k), at))
    return tape, block, y, [cost, *(do("sub", do("abs", at), number(1)) for at in y)]


def surface_of(tape, rows, width=12):
    return TapeSurface(tape, rows, width, np.zeros(len(rows) - 1, dtype=bool))


X = np.linspace(1, 2, 12)


def test_values_of_a_batch_and_of_one_design():
    tape, block, _, rows = sizing()
    designs = np.array([X, 3 * X, -X])
    found = Program(tape, rows)(designs)
    assert found[0] == pytest.approx(designs @ np.arange(1, 13))
    assert found[1:, :2] == pytest.approx(np.abs(block.matrix @ (0.5 / designs[:2].T)) - 1)
    assert np.isnan(found[1:, 2]).all()
    assert Program(tape, rows).single(X) == pytest.approx(found[:, 0])


@pytest.mark.parametrize("numbers", [10**6, 1000])
def test_values_and_slopes_share_one_evaluation(monkeypatch, numbers):
    monkeypatch.setattr(forward, "_NUMBERS", numbers)
    tape, block, _, rows = sizing()
    surface = surface_of(tape, rows)
    surface.gaps(X)
    slopes = surface.slopes(X)
    signs = np.sign(block.matrix @ (1 / X))[:, None]
    assert slopes[0] == pytest.approx(np.arange(1, 13))
    assert slopes[1:] == pytest.approx(-signs * block.matrix / (2 * X**2))
    assert block.calls == ["values", "slopes"]
    assert surface.slope_evaluations == 1


def test_an_undefined_block_leaves_the_other_slopes():
    tape, _, _, rows = sizing()
    slopes = surface_of(tape, rows, width=5).slopes(-X)
    assert slopes[0] == pytest.approx([1, 2, 3, 4, 5])
    assert np.isnan(slopes[1:]).all()


def test_a_branch_not_taken_may_have_no_slope():
    tape, _, y, _ = sizing()
    do, x = tape.apply, tape.inputs
    row = do("if", do("lt", x[0], x[1]), x[2], do("sqrt", do("sub", y[0], x[3])))
    assert surface_of(tape, [row]).slopes(X)[0].tolist() == np.eye(12)[2].tolist()


@pytest.mark.parametrize("name", sorted(set(PRIMITIVES) - {"total", "row", "slope"}))
def test_each_operation_agrees_with_its_written_derivative(name):
    tape, _, y, _ = sizing(outputs=12)
    do, half = tape.apply, tape.constant(0.5)
    a, b, c = (do("add", at, half) for at in y[:3])
    count = sum(f"{{{place}}}" in PRIMITIVES[name].arrays for place in range(3))
    cases = [(a, b), (b, a), (a, half), (half, b)]
    if name == "if":
        cases = [(do("lt", *pair), c, other) for pair in cases for other in (a, half)]
    if name == "interp":
        cases = [(a, tape.data(np.array([0.0, 0.4, 1])), tape.data(np.array([1.0, 3, 2])))]
    rows = [do(name, *args[:count]) for args in cases]
    found = surface_of(tape, rows).slopes(X)
    written = differentiate(tape, rows, range(12))
    places = [slopes.get(place, tape.constant(0)) for slopes in written for place in range(12)]
    assert found.ravel() == pytest.approx(Program(tape, places).single(X), rel=1e-10)
