"""Capacity, energy and cost by year and by region."""

import numpy as np

from expansion.report.balance import Balance, Parts, balance_by_region, leading, stack_order, summed
from expansion.report.charts.drawing import (
    Figure,
    axis,
    category_axis,
    figure,
    label,
    nothing,
    stacked_bars,
)
from expansion.report.colours import BLUE, COLOURS, ORANGE, Look
from expansion.report.source import END_USES, Source
from expansion.wording import CO2, amount, scale_for, spoken

_COMPONENTS = {
    "investment": "investment (annuities)",
    "grid": "grid (annuities)",
    "fixed": "fixed operation",
    "variable": "variable operation",
    "co2": f"{CO2} price",
    "capture": f"{CO2} capture",
    "unserved": "unserved demand",
}


def component_name(component: str) -> str:
    return _COMPONENTS.get(component, spoken(component))


def carrier_name(carrier: str) -> str:
    return "end uses" if carrier == END_USES else spoken(carrier)


def titled(quantity: str, carrier: str) -> str:
    return f"{quantity}, {label(carrier_name(carrier))}"


def capacity(source: Source, carrier: str, region: str | None = None) -> Figure:
    sizes = source["capacity"][:, :, source.region_slice(region)].sum(axis=2)
    own = [k for k in stack_order(source) if source["technology_carrier"][k] == carrier]
    parts = leading(source.palette.families, {source.technologies[k]: sizes[:, k] for k in own})
    return stacked_bars(source.years, parts, source.palette, quantity=titled("Capacity", carrier), unit="MW")


def annual_balance(source: Source, carrier: str, region: str | None = None) -> Balance:
    """Over years."""
    return _picked(summed(balance_by_region(source, carrier, annual=True), source.region_slice(region)), 0)


def _picked(balance: Balance, index: int, axis: int = 1) -> Balance:
    given, taken = (
        {part: values.take(index, axis) for part, values in side.items()}
        for side in (balance.given, balance.taken)
    )
    return Balance(balance.demand.take(index, axis), given, taken)


def _balance_bars(source: Source, balance: Balance, carrier: str, along: str) -> Figure:
    return stacked_bars(
        source.years if along == "Year" else [spoken(region) for region in source.regions],
        leading(
            source.palette.families, balance.given, {part: -values for part, values in balance.taken.items()}
        ),
        source.palette,
        quantity=titled("Energy", carrier),
        unit=source.per_span("MWh"),
        along=along,
        mark=("demand", balance.demand),
    )


def energy(source: Source, carrier: str, region: str | None = None) -> Figure:
    return _balance_bars(source, annual_balance(source, carrier, region), carrier, "Year")


def regions(source: Source, carrier: str, year: int) -> Figure:
    balance = _picked(balance_by_region(source, carrier, annual=True), 0)
    return _balance_bars(source, _picked(balance, source.years.index(year), axis=0), carrier, "Region")


def cost(source: Source) -> Figure:
    names = [component_name(component) for component in source.labels("component")]
    looks = {name: Look(COLOURS[position % len(COLOURS)]) for position, name in enumerate(names)}
    return stacked_bars(
        source.years,
        leading({}, dict(zip(names, source["cost"].T, strict=True))),
        looks,
        quantity="Cost",
        unit=source.per_span("EUR"),
        mark=("total", source["total_cost"]),
    )


def net_energy(source: Source, carrier: str) -> dict[int, dict[str, float]]:
    """By year, what each technology gives less what it takes. Small enough to keep for every variant."""
    balance = annual_balance(source, carrier)
    none = np.zeros(len(source.years))
    names = [part for part in balance.given | balance.taken if isinstance(part, str)]
    net = {name: balance.given.get(name, none) - balance.taken.get(name, none) for name in names}
    return {year: {name: net[name][row] for name in names} for row, year in enumerate(source.years)}


def difference(source: Source, reference: dict[int, dict[str, float]], carrier: str) -> Figure:
    """`reference` is the `net_energy` of another result, which the palette has learnt."""
    own = net_energy(source, carrier) if carrier in source.carriers else {}
    years = [year for year in source.years if year in reference]
    sizes = [abs(value) for year in years for value in reference[year].values()]
    changes: Parts = {}
    for name in source.palette:
        change = np.array([own.get(y, {}).get(name, 0.0) - reference[y].get(name, 0.0) for y in years])
        if np.any(np.abs(change) > 1e-4 * max(sizes, default=0.0)):
            changes[name] = change
    if not changes:
        return nothing("No technology delivers more or less than in the reference.")
    quantity, unit = titled("Change", carrier), source.per_span("MWh")
    return stacked_bars(
        years, leading(source.palette.families, changes), source.palette, quantity=quantity, unit=unit
    )


def exchange(source: Source, carrier: str, year: int, most: int = 40) -> Figure:
    """Each arrow points the way that most of the energy takes."""
    row = source.years.index(year)
    links = [k for k in source.of_kind("link") if source["technology_carrier"][k] == carrier]
    backward = source.total("charge")[row, 0].sum(axis=1)
    forward = source.total("output")[row, 0].sum(axis=1) + backward
    sizes, traffic = source["capacity"][row], forward + backward
    busiest = traffic[links].max(initial=0.0)
    links = sorted((k for k in links if traffic[k] > 1e-5 * busiest), key=traffic.__getitem__)[-most:]
    if not links:
        return nothing("No link carries any.")
    names = []
    for k in links:
        places = [source.regions[sizes[k].argmax()], source["technology_to"][k]]
        ends = " \N{RIGHTWARDS ARROW} ".join(places if forward[k] >= backward[k] else places[::-1])
        names.append(label(f"{ends} ({source.technologies[k]}, {amount(sizes[k].sum(), 'MW')})"))
    forward, backward = np.maximum(forward, backward), np.minimum(forward, backward)
    scale = scale_for([forward[links], backward[links]], source.per_span("MWh"))
    common = {"type": "bar", "orientation": "h", "y": names}
    common["hovertemplate"] = f"%{{x:,.{scale.decimals}f}} {scale.unit}"
    traces = [
        {"name": name, "x": values[links] / scale.factor, "marker": {"color": colour}, **common}
        for name, values, colour in (("along the arrow", forward, BLUE), ("against it", -backward, ORANGE))
    ]
    return figure(
        traces,
        130 + 28 * len(links),
        barmode="relative",
        xaxis=axis(scale.title(titled("Delivered", carrier))),
        yaxis=category_axis("Link, with its capacity"),
    )
