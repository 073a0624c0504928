import numpy as np

from ui.window.explore.space.labels import Placer


def test_labels_of_crowded_limits_are_left_out_and_never_overlap():
    placer, width = Placer(600, 300, 15), 130
    lines = [np.array([[0.0, y], [600, y]]) for y in range(280, 288)]
    spots = [spot for line in lines if (spot := placer.place([line], width, aside=-12))]
    assert 3 <= len(spots) < len(lines)
    assert np.diff(sorted(spot.x for spot in spots)).min() >= width
