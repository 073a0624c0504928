"""The blocks of a structure: derivatives, batches, stopping and pickling."""

import pickle

import numpy as np
import pytest

from core.blocks.structures import eigenvalues, model, response
from core.blocks.structures.blocks import Buckling, Frequencies, Statics
from core.blocks.structures.inputs import Inputs
from core.tape.blocks import Context, Stopped
from tests.structures.analysis_cases import FIXED, PINNED, random_structure, structure, varying

KINDS = [(False, 2), (False, 3), (True, 2), (True, 3)]
BLOCKS = {
    "statics": lambda topology, inputs: Statics(topology, inputs, tuple(topology.static_results)),
    "frequencies": Frequencies,
    "buckling": Buckling,
}


def assert_slopes_match_differences(block, values, directions=3):
    context, random = Context(), np.random.default_rng(1)
    results = block.evaluate(values, context)
    assert np.isfinite(results).all()
    slopes = block.jacobian(values, results, context)[0]
    for _ in range(directions):
        step = 1e-5 * values * random.uniform(-1, 1, values.shape)
        ahead, behind = block.evaluate(np.vstack([values + step, values - step]), context)
        scale = np.abs(slopes) @ np.abs(step[0]) + 1e-5 * np.abs(results[0])
        error = np.abs(slopes @ step[0] - (ahead - behind) / 2)
        assert (error <= 1e-5 * scale + 1e-14 * np.abs(results).max()).all()


@pytest.mark.parametrize("name", BLOCKS)
@pytest.mark.parametrize(("frame", "dimension"), KINDS)
@pytest.mark.parametrize(
    "parts", [None, ["area", "I_y"], ["coordinates"], ["node_loads"], ["masses", "roll", "W_y"]]
)
def test_slopes_match_differences(name, frame, dimension, parts):
    topology, numbers = random_structure(3, frame=frame, dimension=dimension, nodes=5)
    inputs, values = varying(topology, numbers, parts or topology.shapes)
    assert_slopes_match_differences(BLOCKS[name](topology, inputs), values, directions=2)


def test_slopes_of_a_bar_that_buckles_by_itself():
    topology, numbers = random_structure(3, frame=False, dimension=2)
    topology.part(numbers, "I_z")[:] = 1e-7
    inputs, values = varying(topology, numbers, topology.shapes)
    assert_slopes_match_differences(Buckling(topology, inputs), values)


@pytest.mark.parametrize("name", BLOCKS)
def test_slopes_where_a_member_is_free_to_spin(name):
    topology, numbers = structure(
        [(1, 1, 1), (4, 2, 3), (6, -1, 0)],
        [(0, 1), (1, 2)],
        {0: PINNED, 1: (1, 2), 2: PINNED},
        frame=True,
        pinned=[(False, True), (True, True)],
        J=2e-8,
        self_weight=1,
    )
    topology.part(numbers, "node_loads")[0, 1, 0] = -1e4
    inputs, values = varying(topology, numbers, ["coordinates", "area", "I_y", "J", "density"])
    assert_slopes_match_differences(BLOCKS[name](topology, inputs), values)


def test_repeated_frequencies_share_their_slope():
    """f goes with the root of I in each plane: both follow a common I, and half of either."""
    topology, numbers = structure(
        [(0, 0, 0), (1, 2, 3)], [(0, 1)], {0: FIXED}, frame=True, modes=1, I_z=4e-6
    )
    inputs, values = varying(topology, numbers, ["I_y", "I_z"])
    both = Inputs(inputs.constants, inputs.places, np.zeros(2, dtype=int))
    for own, at, share in ((inputs, values, 0.25), (both, values[:, :1], 0.5)):
        block = Frequencies(topology, own)
        found = block.evaluate(at, Context())
        assert block.jacobian(at, found, Context()) == pytest.approx(share * found[0, 0] / 4e-6)


@pytest.mark.parametrize("name", BLOCKS)
@pytest.mark.parametrize(("frame", "dimension"), KINDS)
@pytest.mark.parametrize("parts", [["area"], ["area", "coordinates"]])
def test_a_batch_gives_what_each_design_gives(name, frame, dimension, parts, monkeypatch):
    monkeypatch.setattr(model, "_CHUNK", 3000)
    topology, numbers = random_structure(5, frame=frame, dimension=dimension, nodes=5)
    inputs, values = varying(topology, numbers, parts)
    batch = values * np.random.default_rng(0).uniform(0.9, 1.1, (5, values.size))
    batch[1, 0] = 0
    block = BLOCKS[name](topology, inputs)
    found = block.evaluate(batch, Context())
    assert np.isnan(found[1]).all()
    for design in (0, 2, 4):
        own = inputs.numbers(batch)[design]
        if name == "statics":
            alone = np.concatenate([r.ravel() for r in response.statics(topology, own).values()])
        else:
            modes = response.vibration_modes if name == "frequencies" else response.buckling_modes
            alone = modes(topology, own).values
        assert found[design] == pytest.approx(alone, rel=1e-7, abs=1e-13 * np.abs(alone).max())
    slopes = block.jacobian(batch[:3], found[:3], Context())
    assert np.isnan(slopes[1]).all()
    assert slopes[2] == pytest.approx(block.jacobian(batch[2:3], found[2:3], Context())[0])


def test_only_the_design_that_is_a_mechanism_is_undefined():
    topology, numbers = structure([(0, 0), (3, 2), (6, 2)], [(0, 1), (1, 2)], {0: FIXED, 2: FIXED})
    topology.part(numbers, "node_loads")[0, 1, 1] = -1e3
    inputs, _ = varying(topology, numbers, ["coordinates"])
    batch = np.array([[3, 2, 6, 2], [0.7, 0.7 / 3, 6, 2], [6, 2, 6, 2], [3, 1.001, 6, 2]])
    found = Statics(topology, inputs, ("members.force",)).evaluate(batch, Context())
    assert np.isfinite(found).all(axis=1).tolist() == [True, False, False, True]


@pytest.mark.parametrize("modes", [response.vibration_modes, response.buckling_modes])
def test_lanczos_finds_what_the_whole_matrix_gives(modes, monkeypatch):
    """Four equal square posts, so that each value comes eight times."""
    points = [(x, 0, z) for x in range(4) for z in (0, 3)]
    ends = [(at, at + 1) for at in range(0, 8, 2)]
    supports = dict.fromkeys(range(0, 8, 2), FIXED)
    posts = structure(points, ends, supports, frame=True, modes=9, I_z=4e-6, self_weight=1)
    for case in (posts, random_structure(2, frame=True, dimension=3)):
        monkeypatch.setattr(eigenvalues, "_DENSE", 10_000)
        whole = modes(*case).values
        monkeypatch.setattr(eigenvalues, "_DENSE", 0)
        monkeypatch.setattr(eigenvalues, "_DENSE_AT_NEED", 0)
        assert modes(*case).values == pytest.approx(whole, rel=1e-8)


@pytest.mark.parametrize("name", BLOCKS)
def test_a_block_stops_when_asked_and_survives_pickling(name):
    topology, numbers = random_structure(1, frame=True, dimension=2)
    inputs, values = varying(topology, numbers, ["area"])
    block = BLOCKS[name](topology, inputs)
    found = block.evaluate(values, Context())
    with pytest.raises(Stopped):
        block.evaluate(values, Context(stop=lambda: True))
    with pytest.raises(Stopped):
        block.jacobian(values, found, Context(stop=lambda: True))
    copy = pickle.loads(pickle.dumps(block))
    assert copy.fingerprint == block.fingerprint
    assert copy.jacobian(values, found, Context()) == pytest.approx(
        block.jacobian(values, found, Context())
    )
