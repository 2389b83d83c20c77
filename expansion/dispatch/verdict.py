"""Whether the plan works: what its re-dispatch leaves unserved, which limits it misses, what it costs."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
import xarray as xr

from expansion.case.schema import Spec
from expansion.case.units import spoken

Kind = Literal["shortage", "surplus", "reserve", "level", "limit", "cost"]
_ROUNDING = 1e-7


@dataclass(frozen=True)
class Fault:
    kind: Kind
    name: str  # of the carrier, reserve, store or limit
    amount: float
    sentence: str


def faults_of(spec: Spec, result: xr.Dataset, plan: xr.Dataset) -> list[Fault]:
    """Both datasets are of one year, without that dimension."""
    return [
        *_energy(spec, result, plan),
        *_reserves(spec, result),
        *_limits(spec, result),
        *_cost(spec, result),
    ]


def _annual(result: xr.Dataset, hourly: xr.DataArray) -> float:
    return float((hourly * result["weight"]).sum())


def _by_label(result: xr.Dataset, hourly: xr.DataArray) -> pd.Series:
    """The annual sum for each carrier or technology."""
    return (hourly * result["weight"]).sum(["hour", "region"]).to_series()


def _uses(result: xr.Dataset) -> pd.Series:
    """Each carrier's demand, end uses included. One without any is measured by what is drawn of it."""
    demand, drawn = _by_label(result, abs(result["demand"])), _by_label(result, result["input"])
    inputs, is_final = result["technology_input"].values, result["technology_kind"].values == "end_use"
    final, total = (
        own.groupby(inputs).sum().reindex(demand.index, fill_value=0.0) for own in (drawn * is_final, drawn)
    )
    return (demand + final).where(demand + final != 0, total)


def _energy(spec: Spec, result: xr.Dataset, plan: xr.Dataset) -> Iterator[Fault]:
    span = float(result["weight"].sum() / plan["weight"].sum())
    noise = 1e-3 * _ROUNDING * _annual(result, abs(result["output"]))
    uses, surpluses = _uses(result), _by_label(result, result["surplus"])
    amounts, in_plan = (_by_label(own, own["unserved"]) for own in (result, plan))
    gaps = result["final_level_gap"].transpose("technology", "region").to_pandas()
    for name, carrier in spec.carriers.items():
        use, amount, planned = float(uses[name]), float(amounts[name]), float(in_plan[name]) * span
        allowed = spec.dispatch.unserved_tolerance * use + noise
        if amount > planned + allowed:
            unserved = result["unserved"].sel(carrier=name)
            hours = int((unserved.sum("region") > _ROUNDING * unserved.max()).sum())
            sentence = (
                f"{spoken(amount, 'MWh')} of {name} are not served ({_percent(amount / (use or amount))} of "
                f"the demand, in {hours} h, at most {spoken(float(unserved.sum('region').max()), 'MW')})."
            )
            yield Fault("shortage", name, amount - planned, sentence)
        surplus = float(surpluses[name])
        if not carrier.spill and surplus > allowed:
            yield Fault("surplus", name, surplus, f"{spoken(surplus, 'MWh')} of {name} have nowhere to go.")
        for store in result["technology"].values[result["technology_carrier"].values == name]:
            gap = gaps.loc[store].to_numpy()
            exact = getattr(spec.technologies[store], "final_level", None) is not None
            missed = float(np.nansum(abs(gap) if exact else -gap.clip(max=0)))
            if missed * result["weight"].values[0] > allowed:
                sentence = f"The store {store} ends {spoken(missed, 'MWh')} off its required level."
                yield Fault("level", str(store), missed, sentence)


def _reserves(spec: Spec, result: xr.Dataset) -> Iterator[Fault]:
    for name in spec.reserves:
        short = _annual(result, result["reserve_shortfall"].sel(reserve=name))
        required = short + _annual(result, result["reserve_held"].sel(reserve=name))
        if short > (spec.dispatch.unserved_tolerance + _ROUNDING) * required:
            yield Fault(
                "reserve", name, short, f"{_percent(short / required)} of the reserve {name} is not held."
            )


def _limits(spec: Spec, result: xr.Dataset) -> Iterator[Fault]:
    energy = _annual(result, abs(result["output"]))
    for label in result["limit"].values.tolist():
        limit = result[["limit_value", "limit_bound"]].sel(limit=label)
        kind, unit = str(limit["limit_kind"].item()), str(limit["limit_unit"].item()).removesuffix("/a")
        value, bound = float(limit["limit_value"]), float(limit["limit_bound"])
        miss = (value - bound) * (1 if limit["limit_side"] == "upper" else -1)
        if kind.startswith("step") or not miss > 1e-2 * _ROUNDING * energy:
            continue
        if kind == "renewable_share" and spec.policy.renewable_share:
            wanted, reached = (
                spec.policy.renewable_share.number(int(result["year"])),
                result["renewable_share"],
            )
            if wanted - reached > spec.dispatch.limit_tolerance * wanted:
                sentence = f"The renewable share is {100 * float(reached):.2f} %, not {100 * wanted:.4g} %."
                yield Fault("limit", label, miss, sentence)
        elif miss > spec.dispatch.limit_tolerance * abs(bound):
            share = f" ({_percent(miss / abs(bound))} of {spoken(bound, unit)})" if bound else ""
            yield Fault("limit", label, miss, f"The limit {label} is missed by {spoken(miss, unit)}{share}.")


def _cost(spec: Spec, result: xr.Dataset) -> Iterator[Fault]:
    planned = float(result["plan_cost"])
    excess = float(result["total_cost"]) - planned
    if excess > (spec.dispatch.cost_tolerance + _ROUNDING) * abs(planned) + 0.01:
        by = _percent(excess / abs(planned)) if planned else spoken(excess, "EUR")
        yield Fault("cost", "", excess, f"It costs {by} more than planned.")


def _percent(share: float) -> str:
    return f"{np.format_float_positional(100 * share, precision=3, fractional=False, trim='-')} %"


def verdict_of(spec: Spec, result: xr.Dataset, plan: xr.Dataset) -> dict[str, tuple[str, list[str]]]:
    faults = faults_of(spec, result, plan)
    sentences = [fault.sentence for fault in faults]
    if not faults:
        planned = float(result["plan_cost"])
        change = 100 * (float(result["total_cost"]) - planned) / abs(planned) if planned else 0.0
        sentences = [
            f"Demand and limits are within tolerance, at {round(change, 2) + 0:+.2f} % of the planned cost."
        ]
    if stopped := int(result["windows_at_time_limit"]):
        gap = _percent(float(result["mip_gap"]))
        sentences.append(f"Windows that stopped at the time limit: {stopped}, with a gap of up to {gap}.")
    return {
        "verdict": ("year", ["failed" if faults else "passed"]),
        "verdict_reason": ("year", [" ".join(sentences)]),
    }
