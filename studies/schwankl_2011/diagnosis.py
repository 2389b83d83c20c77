"""Why findings are missed: the cause of each, and the side run or the figure that shows it."""

from collections.abc import Mapping
from functools import cache

import numpy as np
import pandas as pd

from expansion.indicators import merit_order
from studies.page import Aim, bullets, number, paragraph, table
from studies.schwankl_2011.findings import findings
from studies.schwankl_2011.months import EVENING, MONDAY, PEAKERS, Month, Pair, of
from studies.schwankl_2011.side_runs import SIDES

# By the first words of a finding: its cause, and the side runs that bear on it.
_CAUSES = {
    "The lost hours": ("The load's noon peak keeps gas plants running, whose hours go first.", ["shape"]),
    "That gain": (
        "Not isolated. It narrows with the load's shape, and turns with the start costs.",
        ["shape", "week", "starts"],
    ),
    "The dynamic curves": ("Part load drops gas plants that set the plain price.", ["week", "lower"]),
    "The highest dynamic": ("A CCGT plant starts at half load before the peak begins.", []),
    "The highest price": ("The load's noon peak calls for dearer gas plants in January.", ["shape"]),
    "In May, dynamic": ("The load's shape.", ["shape"]),
    "Lignite stops": ("The load is so high that coal hardly ever stops.", ["low"]),
    "Little is pumped": (
        "The load swings too far and too high, so coal is pumped to save gas.",
        ["shape", "low"],
    ),
    "Pumping falls": ("Our wind is strongest on working days.", ["lower", "storm"]),
    "That day storage": ("The load has no evening peak.", ["shape"]),
}


@cache
def _flat(pairs: tuple[Pair, Pair]) -> dict[str, Aim]:
    return {aim.text: aim for own in findings(*pairs).values() for aim in own}


def causes(january: Pair, may: Pair, sides: Mapping[str, tuple[Pair, Pair]]) -> list[str]:
    main, found = _flat((january, may)), {side: _flat(pairs) for side, pairs in sides.items()}
    rows = []
    for text in (text for text, aim in main.items() if not aim.met):
        cause, shown = next((own for key, own in _CAUSES.items() if text.startswith(key)), ("Not known.", []))
        aims = {SIDES[side]: found[side][text] for side in shown}
        evidence = [f"{name}: {aim.measured}{' (met)' * aim.met}" for name, aim in aims.items()]
        rows.append((text, cause, "; ".join(evidence) or "See below"))
    ours, measured = (_working_day(pair.constant) for pair in (january, sides["shape"][0]))
    return [
        "## Causes of the misses",
        paragraph(
            f"""Most come from the stand-in load. On 7 January it runs {ours}. With the same monthly energy in
            the *measured shape* of German load (means of 2023 and 2024, Bundesnetzagentur | SMARD.de) it runs
            {measured}. Then {sum(aim.met for aim in found["shape"].values())} of {len(main)} findings hold.
            The side runs were chosen after the main ones, so nothing in them counts as reproduced."""
        ),
        table(["Finding", "Cause", "Side runs"], rows),
        paragraph(
            """*One week* is Saturday 5 to Friday 11 January and 3 to 9 May, in the measured shape. A *windy
            weekend* has 75 % of the wind capacity. *Hot starts* cost 0.3 times as much, as the thesis's text
            has it."""
        ),
        bullets([_below_plain(january), _dearest_hour(january.part_load), _gap(january, may)]),
    ]


def _working_day(month: Month) -> str:
    load = pd.Series(month.result["demand"].values.ravel() / 1e3, month.clock)[MONDAY]
    return f"from {load.min():.0f} to {load.max():.0f} GW, with {load[EVENING]:.0f} GW at 18:00"


def _below_plain(pair: Pair) -> str:
    plain, dynamic = (np.append(curve("peak"), curve("off_peak")) for curve in (pair.plain, pair.dynamic))
    below = (dynamic - plain).round(2) < 0
    cheapest = pair.constant.case.spec.technologies["ccgt_1"].variable_cost.number(2008)
    return f"""**The two curves** come from two different dispatches. The dynamic one is the lower in
    {below.sum()} h. In {(plain[below] > cheapest - 0.01).sum()} of them the plain price is a gas plant's, and
    in the others a coal plant's."""


def _dearest_hour(month: Month) -> str:
    prices = month.settled_prices()
    plant = merit_order(month.dispatch, str(time := prices.idxmax())).set_index("technology")
    name = plant["cost_with_starts"].idxmax()
    return f"""**January's highest price** is that of `{name}` on {time.day} January at {time:%H:%M}, at
    {100 * month.loading[name][time]:.0f} % load. Its ramp allows no more in the hour of a start."""


def _gap(*pairs: Pair) -> str:
    def both(figures: list[str]) -> str:
        return " and ".join(figures)

    months = [pair.part_load for pair in pairs]
    losses = []
    for month in months:
        own = month.result.sel(technology=list(of(month.output, PEAKERS)))
        losses.append((own["technology_cost"].sum() - (own["output"] * own["price"]).sum()).item())
    gaps = [(month.result["mip_gap"] * month.result["total_cost"]).item() for month in months]
    return f"""**The gap does not settle the prices.** A needless short run of a small plant fits into it, yet
    sets the price of its hours. With part load, oil plants and gas turbines run for
    {both([str(month.hours(PEAKERS)) for month in months])} h in January and May. They cost
    {both([number(loss / 1e6) for loss in losses])} million EUR more than their output is worth at the dual
    prices, and the gaps are {both([number(gap / 1e6) for gap in gaps])} million. Such runs make the
    spikes of the duration curves, so the two findings on the highest price leave their hours out. With them
    it is {both([number(pair.dynamic("all")[0]) for pair in pairs])} EUR/MWh. The mean prices include them."""
