import pytest
from hypothesis import given
from hypothesis import strategies as st

from sizing.engine.equipment import Module
from sizing.engine.packing import grid_count, packed_count
from sizing.engine.problem import Roof


def module(**size):
    return Module("M", 0, 25, 500, 50, 40, 14, -0.3, **size)


def fitted(length, width, **spacing):
    return packed_count(Roof(0, 0, length, width, **spacing), [module(length_m=2, width_m=1)])[0]


def test_mixed_rows_beat_either_orientation_alone():
    # One row of five upright, and one of two lying down.
    assert fitted(5, 3) == 5 + 2
    assert grid_count(Roof(0, 0, 5, 3), [module(length_m=2, width_m=1)])[0] == 6


def test_gaps_lie_between_modules_and_margins_around_them():
    spacing = {"gap_m": 0.02, "edge_margin_m": 0.3}
    assert fitted(5.68, 2.6, **spacing) == 5  # 5 + 4 × 0.02 + 0.6
    assert fitted(5.67, 2.6, **spacing) == 4


@pytest.mark.parametrize("sides", [(0.9, 50), (1.9, 1.9), (0.5, 0.5)])
def test_a_roof_of_the_wrong_shape_holds_nothing_whatever_its_area(sides):
    assert fitted(*sides) == 0


def test_area_alone_decides_where_any_side_is_unknown():
    assert packed_count(Roof(0, 0, area_m2=9.9), [module(length_m=2, width_m=1)]).tolist() == [4]
    assert packed_count(Roof(0, 0, 0.9, 10), [module(area_m2=2), module(length_m=2, width_m=1)]).tolist() == [4, 0]


@given(st.floats(1, 40), st.floats(1, 40))
def test_the_count_lies_between_a_plain_grid_and_the_area(length, width):
    count = fitted(length, width)
    assert max(length // 2 * (width // 1), length // 1 * (width // 2)) <= count <= length * width / 2 + 1e-6
    assert count == fitted(width, length)
