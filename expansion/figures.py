"""The report's figures as plotly figures, one call each. See docs/report.md.

A `result` is a plan or a re-dispatch, as returned or as `xarray.open_dataset` reads it. By default
`year` is the last, `carrier` is electricity or else the first, `region` is all together, and `week`
(counted from 1) is the whole series.
"""

from collections.abc import Mapping

import xarray as xr
from plotly.graph_objects import Figure

from expansion.report import choosing
from expansion.report.charts import annual, hourly
from expansion.report.charts import path as _path
from expansion.report.charts import sankey as _sankey
from expansion.report.charts import sweep as _sweep
from expansion.report.charts.ranges import funnel
from expansion.report.totals import totals_of

__all__ = [
    "capacity",
    "commitment",
    "cost",
    "difference",
    "dispatch",
    "energy",
    "exchange",
    "path",
    "prices",
    "ranges",
    "regions",
    "sankey",
    "storage",
    "sweep",
]


def path(results: xr.Dataset | Mapping[str, xr.Dataset], quantity: str = "total_cost") -> Figure:
    """`total_cost`, `emissions`, `renewable_share` or `co2_shadow_price` by year, a line for each result."""
    named = {results.attrs.get("variant", ""): results} if isinstance(results, xr.Dataset) else results
    sources = choosing.comparable(list(named.values()))
    totals = {name: totals_of(source) for name, source in zip(named, sources, strict=True)}
    return _shown(_path.path(totals, choosing.one_of("quantity", quantity, list(_path.QUANTITIES))))


def capacity(result: xr.Dataset, *, carrier: str | None = None, region: str | None = None) -> Figure:
    """What stands in each year, by technology."""
    source = choosing.source(result)
    return _shown(annual.capacity(source, choosing.carrier(source, carrier), choosing.region(source, region)))


def energy(result: xr.Dataset, *, carrier: str | None = None, region: str | None = None) -> Figure:
    """A carrier's balance in each year: what is delivered above zero, what is drawn below."""
    source = choosing.source(result)
    return _shown(annual.energy(source, choosing.carrier(source, carrier), choosing.region(source, region)))


def difference(result: xr.Dataset, reference: xr.Dataset, *, carrier: str | None = None) -> Figure:
    """The net energy that each technology delivers beyond what it does in `reference`."""
    base, source = choosing.comparable([reference, result])
    chosen = choosing.carrier(base, carrier)
    return _shown(annual.difference(source, annual.net_energy(base, chosen), chosen))


def cost(result: xr.Dataset) -> Figure:
    """Each year's cost by component."""
    return _shown(annual.cost(choosing.source(result)))


def sankey(result: xr.Dataset, *, year: int | None = None) -> Figure:
    """A year's energy from its sources to demands and losses."""
    source = choosing.source(result)
    return _shown(_sankey.sankey(source, choosing.year(source, year)))


def dispatch(
    result: xr.Dataset,
    *,
    year: int | None = None,
    week: int | None = None,
    carrier: str | None = None,
    region: str | None = None,
) -> Figure:
    """A carrier's balance in each time step."""
    source = choosing.source(result)
    chosen, when = choosing.carrier(source, carrier), choosing.year(source, year)
    balance = hourly.hourly_balance(source, chosen, choosing.region(source, region))
    return _shown(hourly.dispatch(source, balance, chosen, when, choosing.week(source, week)))


def storage(
    result: xr.Dataset, *, year: int | None = None, week: int | None = None, region: str | None = None
) -> Figure:
    """The levels of the six largest stores."""
    source = choosing.source(result)
    when, where = choosing.year(source, year), choosing.region(source, region)
    return _shown(hourly.storage(source, when, where, choosing.week(source, week)))


def prices(result: xr.Dataset, *, carrier: str | None = None, region: str | None = None) -> Figure:
    """A price duration curve for each year."""
    source = choosing.source(result)
    return _shown(hourly.prices(source, choosing.carrier(source, carrier), choosing.region(source, region)))


def commitment(result: xr.Dataset, *, year: int | None = None, week: int | None = None) -> Figure:
    """When each unit of a re-dispatch is on."""
    source = choosing.redispatch(result)
    return _shown(hourly.commitment(source, choosing.year(source, year), choosing.week(source, week)))


def regions(result: xr.Dataset, *, year: int | None = None, carrier: str | None = None) -> Figure:
    """A carrier's balance in each region."""
    source = choosing.source(result)
    return _shown(annual.regions(source, choosing.carrier(source, carrier), choosing.year(source, year)))


def exchange(result: xr.Dataset, *, year: int | None = None, carrier: str | None = None) -> Figure:
    """The energy that each link delivers in each direction."""
    source = choosing.source(result)
    return _shown(annual.exchange(source, choosing.carrier(source, carrier), choosing.year(source, year)))


def sweep(result: xr.Dataset, quantity: str = "total_cost", *, year: int | None = None) -> Figure:
    """A quantity of `path` against a sweep's first parameter, with a line for each value of the second."""
    quantity = choosing.one_of("quantity", quantity, [name for name in _path.QUANTITIES if name in result])
    return _shown(_sweep.response(choosing.sweep_year(result, year), quantity))


def ranges(result: xr.Dataset, *, year: int | None = None) -> Figure:
    """The least and the most of a near-optimal search, against the extra cost allowed."""
    return _shown(funnel(choosing.ranges_year(result, year)))


def _shown(chart: dict) -> Figure:
    return Figure(chart["data"], chart["layout"] | {"template": "none"})
