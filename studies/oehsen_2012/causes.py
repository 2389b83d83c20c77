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
    values = rows.set_index(["run", "quantity", "technology", "kind"])["value"].to_dict()
    return float(values[run, quantity, technology, kind])


def pooling(runs: Mapping[str, Measures], sides: Sides, rows: pd.DataFrame) -> list[str]:
    compared = {}
    for name in "AC":
        compared[f"{name}, published"] = {key: _printed(rows, name, *key) for key in _FIGURES.values()}
        compared[f"{name}, a network for each plant, 24 h"] = runs[name]
        if short := sides.get((side.SHORT_WINDOWS, pooled(name))):
            compared[f"{name}, pooled, 24 h"] = measure(short, name)
        compared[f"{name}, pooled, 96 h"] = runs[pooled(name)]
    lines = [(name, *(number(run[key]) for key in _FIGURES.values())) for name, run in compared.items()]
    return [
        "### Pooling and the length of a window",
        paragraph(
            """The pooled runs merge the large plants of a class and type of load into one network, which
            leaves eight. They count equal units, and so pay for load changes only in the step to least load.
            What the single plants burn beyond them is partly real and partly their wider gap."""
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
        paragraph("Scenario C with a network for each plant, from 2 to 8 October."),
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
    peak = sides["As in the case", "C-pooled"].flow("input", "heater").max() / 1e3
    printed, ours, both = (figures[name] for name in ("Published", "As in the case", "Both"))
    closed = [
        number(100 * (new - old) / (aim - old), 0) for aim, old, new in zip(printed, ours, both, strict=True)
    ]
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
            f"""Stores work harder here than in the thesis, and leave less to electrolysis. These linear plans
            of the pooled year, in steps of 2 h, change two stand-ins. They were chosen after the main runs,
            so nothing in them counts as reproduced. The heaters have no limit in the case, and peak at
            {number(peak)} GW, while Table 5.4 lists 11.1 GW, as a limit or as a peak. And the thesis shifts
            cars and appliances into the valleys of each day beforehand, while our residual load matches only
            the annual sums. So the side runs damp its swing about the mean of 24 h, and keep both sums."""
        ),
        table(header, [(name, *map(number, own)) for name, own in figures.items()]),
        paragraph(
            f"""Both together close {closed[0]} % of the distance to the published electrolysis, and
            {closed[3]} % and {closed[4]} % of that to the two effects of stores. No run explains the rest.
            The heat pumps are two groups here and seven in the thesis, which may matter for their stores."""
        ),
    ]
