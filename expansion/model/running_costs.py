"""What an hour of operation costs and emits.

emissions = input * (co2 * (1 - capture_rate) - biogenic_co2 * capture_rate), or co2 * output of a supply
cost      = variable_cost * output + (fuel price + input_tax) * input + co2_price * emissions
            + capture_cost * captured + market price * output - bonus * paid output
"""

import numpy as np

from expansion.model.algebra import labelled
from expansion.model.assets import Asset, number_of, series_of
from expansion.model.formulation import Formulation
from expansion.model.limits import Limit


def add_running_costs(f: Formulation) -> None:
    assets, inputs, policy = f.assets, f.inputs, f.spec.policy

    def of_fuel(asset: Asset, key: str) -> float | np.ndarray:
        fuel = f.spec.fuels.get(getattr(asset.technology, "input", ""))
        return inputs.series(getattr(fuel, key), asset.year, asset.region) if fuel else 0.0

    fossil = assets.each_hour(lambda asset: of_fuel(asset, "co2"))
    biogenic = assets.each_hour(lambda asset: of_fuel(asset, "biogenic_co2"))
    captured = (fossil + biogenic) * assets.number("capture_rate")
    f.emissions = f.input * (fossil - captured) + f.output * assets.series("co2")
    co2_price = assets.each(lambda a: policy.co2_price.applies(a.year) and policy.co2_price.number(a.year))

    # Stores, shifts and markets pay on what they deliver, and links in both directions.
    charged_too = assets.each(lambda asset: 1 - asset.is_generator + (asset.kind == "link"))
    f.pay("variable", (f.output + f.charge * charged_too) * assets.series("variable_cost"))
    f.pay("fuel", f.input * assets.each_hour(lambda asset: of_fuel(asset, "price")))
    for component, flow, rate in (
        ("co2", f.emissions, co2_price),
        ("taxes", f.input, assets.series("input_tax")),
        ("capture", f.input, captured * assets.number("capture_cost")),
        ("trade", f.output, assets.series("price")),
    ):
        if rate.any():
            f.pay(component, flow * rate)
    _add_bonuses(f)


def _add_bonuses(f: Formulation) -> None:
    """With a budget of full-load hours, the best hours are the ones that are paid."""
    coords = [f.hours, f.site_index]
    rate, budgeted = np.zeros((len(f.hours), len(f.sites))), np.zeros(len(f.sites), dtype=bool)
    receivers = {asset.site: asset for asset in f.assets if getattr(asset.technology, "bonus", None)}
    for site, asset in receivers.items():
        rate[:, f.sites[site]] = series_of(f.inputs, asset, "bonus.rate")
        budgeted[f.sites[site]] = asset.technology.bonus.full_load_hours is not None
    f.paid_output = f.variable("paid_output", coords, where=budgeted & (rate > 0))
    if not receivers:
        return
    output = f.by_site(f.output)
    f.require("paid_output", f.paid_output, "<=", output, where=budgeted & (rate > 0))
    f.paid_output = f.paid_output + output * labelled(~budgeted & (rate > 0), coords)
    f.pay("bonus", f.paid_output * labelled(-rate, coords))
    for site, asset in receivers.items():
        if budgeted[f.sites[site]]:
            hours = number_of(f.inputs, asset, "bonus.full_load_hours")
            allowed = [(f.capacity, np.array([hours * (other.site == site) for other in f.assets]))]
            terms = [(f.paid_output, 1.0 * (f.site_index == f.sites[site]))]
            f.limits.add(
                Limit("bonus", asset.name, asset.year, asset.region, "MWh/a", True, terms, 0.0, allowed)
            )
