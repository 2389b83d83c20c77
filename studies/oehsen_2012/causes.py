"""The parts of the page that show what pooling, windows, load changes and stand-ins do to the results."""

from collections.abc import Mapping

import pandas as pd

from studies.oehsen_2012 import side_runs as side
from studies.oehsen_2012.comparing import pooled
from studies.oehsen_2012.measures import Measures, Year, measure
from studies.page import number, paragraph, table

Sides = Mapping[side.Key, Year]

_FIGURES = {
    "CHP's share of the heat, %": ("chp_share_of_heat_load", ""),
    "Electrolysis, TWh": ("electricity", "electrolyser"),
    "Pumped hydro, TWh": ("electricity", "pumped_hydro_turbine"),
    "CO2, Mt": ("co2_total", ""),
}


def _printed(rows: pd.DataFrame, run: str, quantity: str, technology: str = "", kind: str = "level") -> float:
    return float(rows.set_index(["run", "quantity", "technology", "kind"])["value"].to_dict()[run, quantity, technology, kind])


def pooling(runs: Mapping[str, Measures], sides: Sides, rows: pd.DataFrame) -> list[str]:
    lines = []
    for name in "AC":
        own = {
            "published": {key: _printed(rows, name, *key) for key in _FIGURES.values()},
            "a network for each plant, 24 h": runs[name],
            "pooled, 24 h": measure(sides[side.SHORT_WINDOWS, pooled(name)], name),
            "pooled, 96 h": runs[pooled(name)],
        }
        lines += [(f"{name}, {how}", *(number(run[key]) for key in _FIGURES.values())) for how, run in own.items()]
    return [
        "### Pooling and the length of a window",
        paragraph(
            """The pooled runs merge the large plants of a class and type of load into one network, which
            leaves eight. They count equal units, and so pay for load changes only in the step to least load."""
        ),
        table(["Run", *_FIGURES], lines),
    ]


def load_changes(sides: Sides) -> list[str]:
    lines = []
    for name in side.LOAD_CHANGES:
        year = sides[name, "C"]
        moved = abs(year.result["unit_output"].diff("hour")).sum().item() / 1e3
        flows = year.twh(year.chp_heat), year.total("output", "ccgt_condensing"), year.pumped_hydro
        starts = year.result["unit_starts"].sum().item()
        lines.append((name, *(number(1e3 * flow, 0) for flow in flows), number(starts, 0), number(moved, 0)))
    header = ["CHP heat, GWh", "CCGT condensing, GWh", "Pumped hydro, GWh", "Starts", "Load changes, GW"]
    return [
        "### The price of load changes",
        paragraph("Scenario C with a network for each plant, from 2 to 15 October."),
        table(["Load changes are paid by", *header], lines),
    ]


def surplus(sides: Sides, rows: pd.DataFrame) -> list[str]:
    _, no_chp_store, no_home_store = side.STORE_RUNS
    uses = ("electrolyser", "electric_heater", "pumped_hydro_turbine")
    figures = {
        "Published": (
            *(_printed(rows, "C", "electricity", use) for use in uses),
            _printed(rows, no_chp_store, "chp_heat", kind="change"),
            _printed(rows, no_home_store, "thermal_generation", kind="change"),
        )
    }
    for name in side.PLANS:
        year, no_chp, no_home = (sides[name, run] for run in side.STORE_RUNS)
        figures[name] = (
            year.total("input", "electrolyser"),
            year.total("input", "heater"),
            year.pumped_hydro,
            year.twh(no_chp.chp_heat - year.chp_heat),
            no_home.total("output", "dispatched") - year.total("output", "dispatched"),
        )
    header = [
        "C, in TWh",
        "Electrolysis",
        "Heaters",
        "Pumped hydro",
        "Change of CHP heat without CHP stores",
        "Change of generation without heat pump stores",
    ]
    return [
        "### Why stores do more here",
        paragraph(
            """TEXT"""
        ),
        table(header, [(name, *map(number, own)) for name, own in figures.items()]),
    ]
