"""The counts against their definition, box by box."""

import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from thermovision.measure.fractal import FractalSettings, Split, box_grid
from thermovision.measure.fractal.counting import count_levels, count_sets


def by_definition(bright, dark, size, method):
    met = []
    for mask in (bright, dark):
        boxes = np.lib.stride_tricks.sliding_window_view(np.pad(mask, size - 1), (size, size))
        if method == "plain":
            boxes = boxes[size - 1 :: size, size - 1 :: size]
        met.append(boxes.any(axis=(2, 3)))
    grids = 1 if method == "plain" else size**2
    return [met[0].sum() / grids, met[1].sum() / grids, (met[0] & met[1]).sum() / grids]


@given(
    shape=st.tuples(st.integers(1, 20), st.integers(1, 140)),
    sizes=st.lists(st.integers(1, 20), min_size=3, max_size=4),
    threshold=st.sampled_from([0, 1, 128, 250, 255]),
    known=st.sampled_from([0.02, 0.9, 1]),
    method=st.sampled_from(["sliding", "plain"]),
)
def test_both_ways_of_counting_follow_the_definition(shape, sizes, threshold, known, method):
    rng = np.random.default_rng(0)
    levels, inside = rng.integers(0, 256, shape, np.uint8), rng.random(shape) < known
    bright, dark = inside & (levels >= threshold), inside & (levels < threshold)
    settings = FractalSettings(method=method, box_sizes=sizes)
    expected = np.transpose([by_definition(bright, dark, s, method) for s in sorted(set(sizes))])
    counts, footprints = count_sets(Split(levels.astype(np.float32), inside, threshold), settings)
    assert counts.boxes == pytest.approx(expected)
    for mask, found in zip((bright, dark), footprints, strict=False):
        assert found.side == max(cv2.boundingRect(mask.view(np.uint8))[2:])
        assert found.span == mask.any(axis=0).sum() + mask.any(axis=1).sum()
    assert count_levels(levels, inside, settings).boxes[threshold] == pytest.approx(expected)


def test_boxes_wider_than_a_word_follow_steiners_formula():
    sizes, image = np.array([63, 64, 128, 129, 300, 513]), np.ones((30, 64), np.float32)
    counts, _ = count_sets(Split(image, image > 0, 1), FractalSettings(box_sizes=sizes.tolist()))
    assert counts.boxes[0] == pytest.approx((29 + sizes) * (63 + sizes) / sizes**2)


def test_the_grid_to_draw_tells_the_boxes_apart():
    row = np.array([[1, 1, 1, 2, 2, 2, 1, 2, 0, 0]])
    assert box_grid(Split(row, row > 0, 1, 1), 3).tolist() == [[1, 2, 3, 0]]
