"""Ours beside each published figure, and the aims."""

from collections.abc import Mapping
from fnmatch import fnmatch
from typing import Any

from expansion.case.loading import Case
from expansion.indicators import marginal_cost
from studies.alt_2023.measures import Run
from studies.alt_2023.runs import SCENARIOS, STUDY, Runs, side_case
from studies.fleets import effort_of
from studies.page import Aim, Comparison, number, published

WOOD, GAS = "wood_chp_1", "gas_chp"

# By reason, patterns for the quantities that have no counterpart.
NOT_COMPARABLE = {
    "temperatures and mass flows, since the case knows only energy": ["*_temperature", "*_flow"],
    "network losses and pump power, which the study adds afterwards as fixed shares": [
        *("network_loss*", "*pump_electricity", "network_annual_*"),
    ],
    "the tank's printed losses, which fit none of the study's energy balances": ["store_losses"],
    "the prices of the Austrian exchange": ["*_exaa"],
    "means over time of the efficiencies, and figures that repeat others or are zero by construction": [
        *("chp_mean_*_efficiency", "operating_result_2", "emergency_cooler_*", "store_content_change"),
    ],
    "the boiler's static hours, whose rule is not stated": ["static_gas_boiler_operation"],
}
FITTED = ["static_*", "mean_price_epex", "hours_with_price_*", "network_peak_load", "extra_hours_*"]
_DIFFERENCES = {
    "chp_maintenance_cost_difference": "chp_maintenance_cost",
    "chp_fuel_cost_difference": "chp_fuel_cost",
    "surcharge_revenue_difference": "chp_surcharge_revenue",
    "electricity_revenue_difference": "electricity_revenue_epex",
}
_INVESTMENT = {"a": 4_800_000, "b": 970_000}  # Sec. 4.2.3.1


def is_comparable(quantity: str) -> bool:
    return not any(fnmatch(quantity, pattern) for patterns in NOT_COMPARABLE.values() for pattern in patterns)


def published_value(part: str, scenario: str, quantity: str) -> float:
    return float(
        published(STUDY)
        .set_index(["part", "scenario", "quantity"])["value"]
        .to_dict()[part, scenario, quantity]
    )


def engine_cost(case: Case, item: str = "total") -> float:
    return marginal_cost(case, "chp", displaces="gas_boiler")[item].item()


def marginal_figures(base: Run) -> dict[tuple[str, str], float]:
    """By the scenario and quantity of published.csv. The study's 2.7 ct/kWh are 27.2 EUR/MWh."""
    rated = side_case("rated")
    engines = {WOOD: rated, GAS: rated.variant("gas-engine")}
    usual = {name: engine_cost(case) for name, case in engines.items()}
    dear = {name: engine_cost(case.set({"fuels.gas.price": 108})) for name, case in engines.items()}
    gap, gas = usual[WOOD] - usual[GAS], rated.spec.fuels["gas"]
    way = gap / (gap - (dear[WOOD] - dear[GAS]))  # both costs are linear in the gas price
    price = gas.price.number(rated.years[0])
    figures = {
        ("both", "break_even_gas_price"): (price + way * (108 - price)) / 10,
        ("both 3.5", "marginal_cost_at_break_even"): usual[GAS] + way * (dear[GAS] - usual[GAS]),
        ("both 2.7", "marginal_cost_gap"): gap,
        (f"{GAS} 2.7", "equalising_co2_tax"): gap / gas.co2.number(rated.years[0]),
        (f"{GAS} 2.7", "extra_hours_with_price_above_marginal_cost"): float(
            ((base.price > usual[GAS]) & (base.price <= usual[WOOD])).sum()
        ),
        ("a", "hours_with_price_above_marginal_cost"): float((base.price > usual[WOOD]).sum()),
        ("a", "static_revenue_indicator"): base.price[base.price > usual[WOOD]].mean(),
    }
    for name, case in engines.items():
        figures[f"{name} 2.7", "marginal_cost"] = usual[name]
        figures[f"{name} 10.8", "marginal_cost"] = dear[name]
        figures[f"{name} 2.7", "heat_credit"] = -engine_cost(case, "heat_credit")
    return figures


def _ours(runs: Runs, special: Mapping[tuple[str, str], float], row: Any) -> float:
    def of(scenario: str, quantity: str) -> float:
        return runs.operation[SCENARIOS[scenario]].figures[quantity]

    base, scenario, quantity = runs.operation["base"], row.scenario, row.quantity
    if (scenario, quantity) in special:
        return special[scenario, quantity]
    if row.part == "sweep":
        return runs.side.gas_share[int(scenario)]
    if quantity.startswith("static_"):
        return (base.static(1.848, 0.6) if scenario == "a" else base.static(int(scenario) / 1000, 0.5))[
            quantity
        ]
    if quantity in _DIFFERENCES:
        first, second = (of(name, _DIFFERENCES[quantity]) for name in scenario.split(" minus "))
        return first - second
    if quantity == "maintenance_share_of_investment":
        return 100 * of(scenario, "chp_maintenance_cost") / _INVESTMENT[scenario]
    if quantity.startswith("co2_tax"):
        return runs.operation["c-all-gas"].figures[quantity]
    return of(scenario, quantity)


def comparisons(runs: Runs) -> dict[str, list[tuple[str, Comparison]]]:
    """By part of published.csv, each with its scenario. Ratios are put in per cent."""
    special = marginal_figures(runs.operation["base"])
    parts: dict[str, list[tuple[str, Comparison]]] = {}
    for row in published(STUDY).itertuples():
        if not is_comparable(row.quantity):
            continue
        value, unit = float(row.value), row.unit
        if unit == "1" and not row.quantity.endswith("_ratio"):
            value, unit = 100 * value, "%"
        note = "fitted" if any(fnmatch(row.quantity, pattern) for pattern in FITTED) else ""
        note = {
            "heat_taken_by_network": "given",
            "co2_tax_chp": "`c-all-gas`",
            "co2_tax_gas_boiler": "`c-all-gas`",
        }.get(row.quantity, note)
        comparison = Comparison(_label(row.quantity), unit, value, _ours(runs, special, row), note)
        parts.setdefault(row.part, []).append((row.scenario, comparison))
    return parts


def _label(quantity: str) -> str:
    words = quantity.removesuffix("_epex").removesuffix("_1").replace("_", " ")
    return (
        words.replace("chp", "CHP")
        .replace("co2", "CO2")
        .replace("store", "tank")
        .replace("surcharge", "bonus")
    )


def aims(runs: Runs) -> list[Aim]:
    costs = marginal_figures(runs.operation["base"])
    found = []
    for engine, name in ((WOOD, "wood-gas"), (GAS, "gas")):
        key = f"{engine} 2.7", "marginal_cost"
        theirs = published_value("marginal", *key)
        text = f"Marginal cost of the {name} engine: {theirs} EUR/MWh"
        found.append(Aim(text, number(costs[key], 3), round(costs[key], 2) == theirs))
    for scenario, variant in SCENARIOS.items():
        theirs = published_value("scenarios", scenario, "chp_heat_share")
        ours = runs.operation[variant].figures["chp_heat_share"]
        text = f"CHP share of heat in {scenario} (`{variant}`): within 10 points of {theirs:.0f} %"
        measured = f"{number(ours, 1)} % ({number(ours - theirs, 1, signed=True)} points)"
        measured += "; by construction, as there is no other source" * (scenario == "2")
        found.append(Aim(text, measured, abs(ours - theirs) <= 10))
    for scenario in ("2", "3"):
        run = runs.operation[SCENARIOS[scenario]]
        measured = f"{number(run.unserved)} MWh missing or in excess, with units on or off"
        found.append(Aim(f"Design {scenario} is feasible without gas", measured, run.unserved < 1e-3))
    return [*found, Aim("The base run takes at most 10 minutes and 4 GB", *effort_of(runs.base))]
