"""Our figures beside the published ones."""

from collections.abc import Mapping

import pandas as pd

from studies.oehsen_2012.measures import Measures
from studies.page import Comparison

_FITTED = ("positive_residual_energy_before", "negative_residual_energy_before", "offgrid_biogas_electricity")
_IN_UNIT = {"kt": 1e3, "GWh": 1e3}  # per Mt and TWh
_WORDS = {"chp": "CHP", "co2": "CO2", "ccgt": "CCGT", "offgrid": "off-grid", "pct": "%"}


def spoken(name: str) -> str:
    return " ".join(_WORDS.get(word, word) for word in name.split("_"))


def pooled(run: str) -> str:
    """Its scenario with pooled networks, which is what a variant changes."""
    return f"{run[0]}-pooled"


def ours(row: pd.Series, runs: Mapping[str, Measures]) -> float | None:
    """None where the run is not solved, or we have no such figure."""
    key = row["quantity"], row["technology"]
    if key not in runs.get(row["run"], {}) or (row["kind"] == "change" and pooled(row["run"]) not in runs):
        return None
    base = runs[pooled(row["run"])][key] if row["kind"] == "change" else 0.0
    return (runs[row["run"]][key] - base) * _IN_UNIT.get(row["unit"], 1.0)


def is_fitted(row: pd.Series) -> bool:
    """The biogas flows and the heat pumps' efficiency fix these whatever the dispatch."""
    quantity = row["quantity"]
    if quantity.startswith(_FITTED):
        return not quantity.endswith("surplus_hours")
    if quantity == "heat_pump_electricity":
        return bool(row["kind"] == "level")
    return bool(row["technology"].startswith("biogas") and quantity != "heater_share")


def comparisons(rows: pd.DataFrame, runs: Mapping[str, Measures]) -> list[Comparison]:
    found = []
    for _, row in rows.iterrows():
        if (value := ours(row, runs)) is not None:
            what = ", ".join(spoken(part) for part in (row["quantity"], row["technology"]) if part)
            name = f"{row['run']}: {'change of ' * (row['kind'] == 'change')}{what}"
            found.append(Comparison(name, row["unit"], float(row["value"]), value, "fitted" * is_fitted(row)))
    return found


def left_out(rows: pd.DataFrame, runs: Mapping[str, Measures]) -> list[str]:
    """The published quantities that no run measures."""
    known = {quantity for quantity, _ in runs["A"]}
    return [spoken(name) for name in dict.fromkeys(rows["quantity"]) if name not in known]
