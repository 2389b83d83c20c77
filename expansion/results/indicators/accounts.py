"""The accounts of one operator who owns everything in the case and trades on its markets."""

import numpy as np
import xarray as xr

from expansion.case.loading import Case
from expansion.case.meaning import regions_of
from expansion.case.schema import Market
from expansion.errors import InputError
from expansion.results.indicators.checks import check_result, refusal

# Each item with the cost components that it holds. Unserved demand and penalties are no payments.
_BOOKED = {
    "bonus": (["bonus"], "Bonus received"),
    "fuel": (["fuel"], "Fuel"),
    "taxes": (["taxes"], "Taxes on inputs"),
    "co2": (["co2", "capture"], "CO2 price and the cost of capture"),
    "maintenance": (["variable", "fixed"], "Variable and fixed cost"),
    "starts": (["starts", "load_change"], "Starts, stops and load changes"),
    "capital": (["investment", "grid"], "Annuities of what the plan built"),
}


def accounts(case: Case, result: xr.Dataset, *, by_technology: bool = False) -> xr.Dataset:
    """Money in (positive) and out (negative) by item, and their sum `result`.

    Over year, and over technology too if `by_technology` is true. `result` is a plan or a re-dispatch of
    this `case`, which gives the markets' prices. What the case's own demands pay is not known, so left out.
    """
    check_result(result, "result")
    trade = _trade(case, result)
    cost = result["technology_cost"].sum("region")
    is_market = result["technology_kind"] == "market"
    fees = cost.sel(component="variable", drop=True) * is_market
    if not by_technology:
        # Not the sum over technologies: the surcharges of a fuel's supply curve belong to none.
        trade, fees, cost = trade.sum("technology"), fees.sum("technology"), result["cost"]
    items = {
        "sales": (trade["sales"], "Sold on markets"),
        "purchases": (-trade["purchases"] - fees, "Bought on markets, with the fee"),
    }
    for item, (components, meaning) in _BOOKED.items():
        paid = cost.sel(component=components).sum("component")
        items[item] = (fees - paid if item == "maintenance" else -paid, meaning)
    total = xr.Dataset({item: amount for item, (amount, _) in items.items()}).to_dataarray().sum("variable")
    items["result"] = (total, "Sum of the items")
    unit = result["total_cost"].attrs["units"]
    return xr.Dataset(
        {
            item: (amount + 0.0).drop_attrs(deep=False).assign_attrs(units=unit, long_name=meaning)
            for item, (amount, meaning) in items.items()
        }
    )


def _trade(case: Case, result: xr.Dataset) -> xr.Dataset:
    """Sales and purchases over (year, technology). The result holds only their balance, which must agree."""
    balance = result["technology_cost"].sel(component="trade", drop=True).sum("region")
    sales, purchases = xr.zeros_like(balance), xr.zeros_like(balance)
    for name in result["technology"].values[result["technology_kind"].values == "market"]:
        market = case.spec.technologies.get(name)
        if not isinstance(market, Market) or not _covers(case, market, result):
            raise _mismatch(name, result)
        for year in result["year"].values.tolist():
            cell = {"year": year, "technology": name}
            for region in regions_of(case.spec, market):
                flows = result[["output", "charge"]].sel(cell).sel(region=region)
                hourly = np.broadcast_to(market.price.at(year, region), case.timeline.hours)
                price = np.add.reduceat(hourly, result["hour"].values) / result["duration"].values
                worth = price * result["weight"].values
                sales.loc[cell] += worth @ flows["charge"].values
                purchases.loc[cell] += worth @ (flows["output"] + flows["charge"]).values
            sold, bought = sales.loc[cell].item(), purchases.loc[cell].item()
            if abs(bought - sold - balance.loc[cell].item()) > 1e-6 * (abs(sold) + abs(bought) + 1):
                raise _mismatch(name, result)
    return xr.Dataset({"sales": sales, "purchases": purchases})


def _covers(case: Case, market: Market, result: xr.Dataset) -> bool:
    same_hours = result["duration"].sum().item() == case.timeline.hours
    return same_hours and set(regions_of(case.spec, market)) <= set(result["region"].values)


def _mismatch(market: str, result: xr.Dataset) -> InputError:
    message = f"The result did not trade on '{market}' at this case's prices."
    remedy = f"Pass the case that was solved, here '{result.attrs['case']}' as '{result.attrs['variant']}'."
    return refusal("case", message, remedy)
