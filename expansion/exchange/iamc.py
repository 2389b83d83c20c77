"""A run's annual results in the IAMC format, which pyam and the scenario explorers read."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd
import xarray as xr

from expansion.errors import Finding, InputError
from expansion.exchange.spreadsheets import write_csv, write_workbook
from expansion.exchange.tables import results_in
from expansion.results.indicators.annual import by_technology

_TOTAL = "Total"
_KEYS = ["Model", "Scenario", "Region", "Variable", "Unit"]

Row = tuple[str, str, str, xr.DataArray]  # region, variable, unit, values by year


def export_iamc(source: Path, path: Path) -> None:
    if path.suffix not in (".csv", ".xlsx"):
        raise InputError(
            Finding("The ending chooses the format.", "End the name with .csv or .xlsx.", str(path))
        )
    rows = []
    for result in results_in(source):
        if result.attrs["totals_cover"] != "a year":
            message = f"The totals cover {result.attrs['totals_cover']}, and the IAMC format holds years."
            raise InputError(Finding(message, "Export to CSV or xlsx.", str(source)))
        scenario = f"{result.attrs['case']} {result.attrs['variant']}"
        scenario += " (re-dispatch)" * (result.attrs["stage"] == "dispatch")
        for region, variable, unit, values in _rows(result):
            labels = [f"expansion {result.attrs['version']}", scenario, region, variable, unit]
            rows.append(dict(zip(_KEYS, labels, strict=True)) | values.to_series().to_dict())
    table = pd.DataFrame(rows)
    table = table[[*_KEYS, *sorted(set(table.columns) - set(_KEYS))]]
    if path.suffix == ".csv":
        write_csv(table.rename(columns=str), path)
    else:
        write_workbook({"data": table}, path)


def _level(name: object) -> str:
    """A bar would start a new level of the variable's name."""
    return str(name).replace("|", "\N{BROKEN BAR}")


def _rows(result: xr.Dataset) -> Iterator[Row]:
    regions = [str(region) for region in result["region"].values]
    whole = regions[0] if len(regions) == 1 else _TOTAL + "*" * (_TOTAL in regions)

    def everywhere(variable: str, unit: str, values: xr.DataArray) -> Iterator[Row]:
        yield whole, variable, unit, values.sum("region")
        if len(regions) > 1:
            yield from ((region, variable, unit, values.sel(region=region)) for region in regions)

    def annual(name: str) -> xr.DataArray:
        return xr.dot(result["weight"], result[name], dim="hour") / 1e6

    yield whole, "System Cost", "million EUR/yr", result["total_cost"] / 1e6
    for part in result["component"].values:
        yield whole, f"System Cost|{part}", "million EUR/yr", result["cost"].sel(component=part) / 1e6
    yield from everywhere(
        "Emissions|CO2", "Mt CO2/yr", result["technology_emissions"].sum("technology") / 1e6
    )
    if result["renewable_share"].notnull().any():
        yield whole, "Renewable Share|electricity", "%", 100 * result["renewable_share"]
    if "co2_shadow_price" in result:
        yield whole, "Price|Carbon", "EUR/t CO2", result["co2_shadow_price"]
    for fuel in result["fuel"].values:
        yield whole, f"Primary Energy|{_level(fuel)}", "TWh/yr", result["fuel_use"].sel(fuel=fuel) / 1e6
    demand, price = annual("demand"), result["price"].weighted(result["weight"]).mean("hour")
    for carrier in result["carrier"].values:
        yield from everywhere(f"Final Energy|{_level(carrier)}", "TWh/yr", demand.sel(carrier=carrier))
        for region in regions:
            yield (
                region,
                f"Price|Secondary Energy|{_level(carrier)}",
                "EUR/MWh",
                price.sel(carrier=carrier, region=region),
            )

    energy, sides = by_technology(result, by_region=True)["energy"] / 1e6, annual("coproduct_output")
    for name in result["technology"].values:
        own = result[["capacity", "new_capacity", "energy_capacity"]].sel(technology=name)
        kind = own["technology_kind"].item()
        path = f"{_level(own['technology_carrier'].item() or 'end use')}|{_level(name)}"
        flow = {"supply": "Secondary Energy", "converter": "Secondary Energy", "end_use": "Useful Energy"}
        yield from everywhere(f"{flow.get(kind, 'Throughput')}|{path}", "TWh/yr", energy.sel(technology=name))
        yield from everywhere(f"Capacity|{path}", "GW", own["capacity"] / 1e3)
        yield from everywhere(f"New Capacity|{path}", "GW", own["new_capacity"] / 1e3)
        if kind == "storage":
            yield from everywhere(f"Storage Capacity|{path}", "GWh", own["energy_capacity"] / 1e3)
    for side in sides.transpose("coproduct", ...):
        path = f"{_level(side['coproduct_carrier'].item())}|{_level(side['coproduct_technology'].item())}"
        yield from everywhere(f"Secondary Energy|{path}", "TWh/yr", side)
