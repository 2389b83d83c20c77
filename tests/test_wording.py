import math

import pytest

from expansion.wording import MISSING, listed, scale_for


@pytest.mark.parametrize(
    ("values", "unit", "expected"),
    [
        ([0.25, 0], "MW", ["kW", "250.0", "0.0"]),
        ([215_000, 40], "MW", ["GW", "215.0", "0.0"]),
        ([6.44e10, math.nan], "EUR/a", ["billion EUR/a", "64.40", MISSING]),
        ([-2345, -1e-9], "t in 48 h", ["kt in 48 h", "-2.345", "0.000"]),
        ([0, 0], "MWh", ["MWh", "0", "0"]),
    ],
)
def test_the_unit_suits_the_numbers(values, unit, expected):
    scale = scale_for(values, unit)
    assert [scale.unit, *map(scale.number, values)] == expected


def test_a_long_list_counts_its_rest():
    assert [listed(list("abcd")[:count], most=3) for count in (1, 3, 4)] == [
        "a",
        "a, b and c",
        "a, b and 2 more",
    ]
