"""A re-dispatched month as tables by the clock, and the figures that the thesis states as numbers."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr

from expansion.case.loading import Case
from expansion.indicators import cost_prices, duration_curves, merit_order
from expansion.results.indicators.durations import clock_of

STUDY = "schwankl-2011"
RUNS = {
    "january-constant": "January, constant",
    "base": "January, part load",
    "may-constant": "May, constant",
    "may": "May, part load",
}
MONDAY = slice("2008-01-07", "2008-01-07")
WEEK, WEEKEND = slice("2008-01-07", "2008-01-13"), slice("2008-01-05", "2008-01-06")
NIGHT, NOON, EVENING = "2008-01-07 03:00", "2008-01-07 12:00", "2008-01-07 18:00"
COAL, PEAKERS = "lignite|hard_coal", "oil|gas_turbine"
FULL = 1 - 1e-4


class Month:
    """Tables have a column for each plant."""

    def __init__(self, case: Case, dispatch: xr.Dataset) -> None:
        self.case, self.dispatch, self.prices = case, dispatch, cost_prices(dispatch)
        self.result = result = dispatch.squeeze(["year", "region"], drop=True)
        self.clock = clock = clock_of(dispatch, None, "").tz_localize(None)
        self.is_peak = (clock.day_of_week < 5) & (clock.hour >= 8) & (clock.hour < 20)
        plants, technologies = result["unit_technology"].values, result["technology"].values
        self.online = pd.DataFrame(result["online"].values.astype(int), clock, plants)
        loading = (result["unit_output"] / result["unit_capacity"]).values
        self.loading = pd.DataFrame(loading, clock, plants).where(self.online > 0)
        self.output = pd.DataFrame(result["output"].values, clock, technologies)
        stores = technologies[result["technology_kind"].values == "storage"]
        self.pumped = pd.DataFrame(result["charge"].sel(technology=stores).values, clock, stores)
        self.pumping = self.pumped.sum(axis=1)
        self.turbines = self.output[stores].sum(axis=1) + self.pumping
        self.generation = self.output.sum(axis=1) + self.pumping

    def hours(self, pattern: str = "", span: slice = slice(None)) -> int:
        return int(of(self.online, pattern).loc[span].to_numpy().sum())

    def gwh(self, pattern: str) -> float:
        return float(of(self.output, pattern).to_numpy().sum()) / 1e3

    def switches(self, pattern: str, change: int, span: slice = slice(None)) -> pd.Series:
        """By plant: its starts for a change of 1, its stops for -1."""
        return (of(self.online, pattern).diff().loc[span] == change).sum()

    def mean_loading(self, span: slice = slice(None)) -> float:
        """In per cent, over the hours that thermal plants run."""
        return 100 * float(self.loading.loc[span].stack().mean())

    def at_part_load(self, span: slice = slice(None)) -> float:
        return float((self.loading.loc[span] < FULL).sum(axis=1).mean())

    def curve(self, price: str, period: str) -> np.ndarray:
        return duration_curves(self.dispatch, self.prices[price]).sel(period=period).dropna("rank").values[0]

    def settled_prices(self) -> pd.Series:
        """With starts. NaN while an oil plant or a gas turbine runs, which may be only for the gap."""
        prices = pd.Series(self.prices["cost_price_with_starts"].values[0], self.clock)
        return prices.where(of(self.online, PEAKERS).sum(axis=1) == 0)

    def surcharges(self, time: str) -> pd.Series:
        order = merit_order(self.dispatch, time)
        return order["cost_with_starts"] - order["cost"]

    def released(self) -> float:
        """What the turbines deliver beyond what the pumps store, in GWh."""
        entries = self.case.spec.technologies.values()
        efficiency = [entry.charge_efficiency.number(2008) for entry in entries if entry.kind == "storage"]
        return float(self.turbines.sum() - self.pumped.sum() @ efficiency) / 1e3


@dataclass(frozen=True)
class Pair:
    """One month with constant efficiency (the thesis's variant 1) and with part load (variant 2)."""

    constant: Month
    part_load: Month

    def plain(self, period: str) -> np.ndarray:
        return self.constant.curve("cost_price", period)

    def dynamic(self, period: str) -> np.ndarray:
        return self.part_load.curve("cost_price_with_starts", period)

    def curves(self, period: str) -> dict[str, np.ndarray]:
        dual = self.part_load.curve("dual_price", period)
        return {"plain": self.plain(period), "dynamic": self.dynamic(period), "dual, part load": dual}

    def loading_gain(self, span: slice = slice(None)) -> float:
        return self.part_load.mean_loading(span) - self.constant.mean_loading(span)


def pairs_of(months: Mapping[str, Month]) -> tuple[Pair, Pair]:
    """January and May."""
    first, second, third, fourth = (months[name] for name in RUNS.values())
    return Pair(first, second), Pair(third, fourth)


def of(table: pd.DataFrame, pattern: str) -> pd.DataFrame:
    return table.filter(regex=f"^(?:{pattern})") if pattern else table


def share(part: float, whole: float) -> float:
    """In per cent."""
    return 100 * part / whole if whole else np.nan


def numbers(january: Pair, may: Pair) -> dict[str, float]:
    """By the keys of published.csv."""
    one, two = january.constant, january.part_load
    pv = pv_feed_in(two.case)
    return {
        "ccgt_hours_change": share(two.hours("ccgt"), one.hours("ccgt")) - 100,
        "part_loaded_change": two.at_part_load(WEEK) - one.at_part_load(WEEK),
        "loading_change": january.loading_gain(WEEK),
        "running_time_change": share(two.hours(span=WEEK), one.hours(span=WEEK)) - 100,
        "oil_hours": one.hours("oil"),
        "gas_turbine_hours": one.hours("gas_turbine"),
        "least_nuclear_load": 100 * float(of(one.loading, "nuclear").fillna(0).to_numpy().min()),
        "lignite_stops": (one.switches("lignite", -1, WEEKEND) > 0).sum(),
        "ccgt_starts": (one.switches("ccgt", 1, MONDAY) > 0).sum(),
        "ccgt_day_hours": two.hours("ccgt", MONDAY),
        "surcharged_plants": (two.surcharges(NIGHT) > 1e-6).sum(),
        "wind_over_coal": one.gwh("wind") / (one.gwh(COAL) / 2),
        "may_ccgt_hours": may.constant.hours("ccgt"),
        "may_pumping": may.constant.pumping.sum() / 1e3,
        "pv_energy": pv.sum() / 1e3,
        "pv_peak": pv.max(),
    }


def pv_feed_in(case: Case) -> np.ndarray:
    """In MW over 2008, without 29 February as in the thesis."""
    pv = case.set({"time": {"year": 2008}}).spec.technologies["pv"]
    assert pv.kind == "supply" and pv.capacity
    return np.delete(pv.availability.at(2008), np.s_[59 * 24 : 60 * 24]) * pv.capacity.number(2008)
