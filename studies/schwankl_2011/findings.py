"""The thesis's findings in words, each as a test of direction on our runs."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from studies.page import Aim, number
from studies.schwankl_2011.months import COAL, EVENING, NIGHT, NOON, Month, Pair, of, share

_PERIODS = ("peak", "off_peak")
_AT_LEAST_LOAD = 0.5 + 1e-4


def findings(january: Pair, may: Pair) -> dict[str, list[Aim]]:
    return {
        "What part-load efficiency changes": list(_part_load(january, may)),
        "Prices": list(_prices(january, may)),
        "The dispatch at constant efficiency": list(_dispatch(january.constant, may.constant)),
    }


def _above(text: str, first: float, second: float, unit: str, decimals: int | None = None) -> Aim:
    """The finding holds if the first is the greater."""
    return Aim(
        text, f"{number(first, decimals)} against {number(second, decimals)} {unit}", bool(first > second)
    )


def _most(text: str, percent: float, least: float = 50) -> Aim:
    return Aim(f"{text} (over {least} %)", f"{number(percent)} %", bool(percent > least))


def _part_load(january: Pair, may: Pair) -> Iterator[Aim]:
    one, two = january.constant, january.part_load

    def night_loading(month: Month) -> float:
        return 100 * float(of(month.loading, COAL)[month.clock.hour < 6].stack().mean())

    yield _above("Fewer plants run at part load", one.at_part_load(), two.at_part_load(), "plants")
    yield _above("Running plants are loaded more", two.mean_loading(), one.mean_loading(), "%")
    yield _above("Plants run for fewer hours", one.hours(), two.hours(), "h", 0)
    yield _most(
        "The lost hours are mostly coal's",
        share(one.hours(COAL) - two.hours(COAL), one.hours() - two.hours()),
    )
    yield _above("CCGT plants run for fewer hours", one.hours("ccgt"), two.hours("ccgt"), "h", 0)
    yield _above("Coal plants that stay on run higher at night", night_loading(two), night_loading(one), "%")
    yield _above("More is pumped", two.pumping.sum() / 1e3, one.pumping.sum() / 1e3, "GWh")
    in_peak = [month.turbines[month.is_peak].sum() / 1e3 for month in (two, one)]
    yield _above("Storage serves more of the peak hours", in_peak[0], in_peak[1], "GWh")
    yield _above(
        "More is generated on 7 January at 03:00",
        two.generation[NIGHT] / 1e3,
        one.generation[NIGHT] / 1e3,
        "GW",
    )
    yield _above(
        "In May too, running plants are loaded more",
        may.part_load.mean_loading(),
        may.constant.mean_loading(),
        "%",
    )
    yield _above("That gain is greater in January", january.loading_gain(), may.loading_gain(), "points")


def _prices(january: Pair, may: Pair) -> Iterator[Aim]:
    unit, two = "EUR/MWh", january.part_load
    plain, dynamic = ([curve(period) for period in _PERIODS] for curve in (january.plain, january.dynamic))
    gaps = [high - low for high, low in zip(dynamic, plain, strict=True)]
    not_below = np.concatenate(gaps).round(2) >= 0
    yield _most("The dynamic curves lie on or above the plain ones", 100 * not_below.mean(), 95)
    yield _above("Peak is dearer than off-peak, on the plain curve", plain[0].mean(), plain[1].mean(), unit)
    yield _above(
        "Peak is dearer than off-peak, on the dynamic curve", dynamic[0].mean(), dynamic[1].mean(), unit
    )
    highest = [two.settled_prices()[hours].max() for hours in (two.is_peak, ~two.is_peak)]
    yield _above("The highest dynamic price falls in the peak", highest[0], highest[1], unit)
    yield _above("The two curves are further apart in the peak", gaps[0].mean(), gaps[1].mean(), unit)
    levels = [len(np.unique(curves[1].round(2))) for curves in (dynamic, plain)]
    yield _above("Off-peak, the dynamic curve has more steps", levels[0], levels[1], "steps", 0)
    yield _above(
        "On 7 January the greatest surcharge is higher at 18:00 than at 03:00",
        two.surcharges(EVENING).max(),
        two.surcharges(NIGHT).max(),
        unit,
    )
    winter, spring = january.dynamic("all"), may.dynamic("all")
    yield _most("May is cheaper than January, rank by rank", 100 * (spring < winter).mean())
    highest = [pair.part_load.settled_prices().max() for pair in (january, may)]
    yield Aim(
        "The highest price is about the same in both months (within 10 %)",
        f"{number(highest[0])} and {number(highest[1])} {unit}",
        bool(abs(highest[1] / highest[0] - 1) <= 0.1),
    )
    spreads = [curve("peak").mean() - curve("off_peak").mean() for curve in (may.dynamic, may.plain)]
    yield _above("In May, dynamic effects widen the lead of peak over off-peak", spreads[0], spreads[1], unit)


def _dispatch(january: Month, may: Month) -> Iterator[Aim]:
    ccgt = of(january.output, "ccgt").sum(axis=1)
    yield _most(
        "Hard coal is nearly always on", 100 * float(of(january.online, "hard_coal").stack().mean()), 90
    )
    yield _above(
        "Lignite stops more often than hard coal",
        january.switches("lignite", -1).sum(),
        january.switches("hard_coal", -1).sum(),
        "stops",
        0,
    )
    yield _most("CCGT output falls mostly in the peak", share(ccgt[january.is_peak].sum(), ccgt.sum()))
    offset = (january.turbines - january.pumping).corr(january.output["wind"])
    yield Aim("Storage offsets the wind", f"correlation {number(offset)}", bool(offset < 0))
    pumped = share(january.pumping.sum(), january.generation.sum())
    yield Aim("Little is pumped (under 1 % of generation)", f"{number(pumped)} %", bool(pumped < 1))
    at_weekends = january.pumping[january.clock.day_of_week >= 5].sum()
    yield _most("Pumping falls mostly at weekends", share(at_weekends, january.pumping.sum()))
    at_night = of(january.loading, COAL).loc[NIGHT].dropna()
    yield _most(
        "On 7 January at 03:00, most coal plants idle at least load", 100 * (at_night < _AT_LEAST_LOAD).mean()
    )
    yield _above(
        "That day storage delivers more at 18:00 than at noon",
        january.turbines[EVENING] / 1e3,
        january.turbines[NOON] / 1e3,
        "GW",
    )
    days = january.turbines.resample("D").max() > 1
    yield _most("Turbines run on nearly every day", 100 * days.mean(), 90)
    energy = of(january.output, COAL).sum()
    cost = pd.Series({n: january.case.spec.technologies[n].variable_cost.number(2008) for n in energy.index})
    ranks = energy.corr(cost, method="spearman")
    yield Aim("Dearer coal plants deliver less", f"rank correlation {number(ranks)}", bool(ranks < 0))
    greatest = january.output.drop(columns="wind").sum().max() / 1e3
    yield _above("Wind delivers more than any one plant", january.gwh("wind"), greatest, "GWh")
    yield _above(
        "In May, water is released in the peak",
        may.turbines[may.is_peak].mean() / 1e3,
        may.turbines[~may.is_peak].mean() / 1e3,
        "GW",
    )
