"""The arguments of `expansion.figures`: their defaults, and what is said when one is wrong."""

from collections.abc import Sequence
from typing import TypeVar

import xarray as xr

from expansion.errors import Finding, InputError, suggest
from expansion.report.charts.clock import Clock
from expansion.report.charts.sweep import parameters_of
from expansion.report.colours import Palette
from expansion.report.source import Source

T = TypeVar("T")


def one_of(argument: str, value: T | None, known: Sequence[T], default: int = 0) -> T:
    if value is None:
        return known[default]
    if value not in known:
        names = [str(name) for name in known]
        remedy = suggest(value, names) if isinstance(value, str) else f"Choose from: {', '.join(names)}."
        raise InputError(Finding(f"There is no {argument} {value!r}.", remedy, key=argument))
    return value


def source(result: xr.Dataset, palette: Palette | None = None) -> Source:
    is_result = isinstance(result, xr.Dataset) and "output" in result and "stage" in result.attrs
    if not is_result or result["output"].dims != ("year", "hour", "technology", "region"):
        remedy = "Pass a whole plan or re-dispatch, and choose with `year=`, `carrier=` or `region=`."
        raise InputError(Finding("This is not a result with all its dimensions.", remedy))
    return Source(result, palette)


def redispatch(result: xr.Dataset) -> Source:
    chosen = source(result)
    if result.attrs["stage"] == "plan":
        raise InputError(Finding("A plan has no units.", "Pass what `expansion.redispatch` returns."))
    return chosen


def comparable(results: Sequence[xr.Dataset]) -> list[Source]:
    """With one palette."""
    palette = Palette()
    sources = [source(result, palette=palette) for result in results]
    covers = sorted({result.attrs["totals_cover"] for result in results})
    if len(covers) != 1:
        found = f"The totals cover {' and '.join(covers)}." if covers else "There is no result."
        raise InputError(Finding(found, "Pass results of one span."))
    return sources


def year(of: Source, value: int | None) -> int:
    return one_of("year", value, of.years, default=-1)


def carrier(of: Source, value: str | None) -> str:
    return one_of("carrier", value, of.carriers)


def region(of: Source, value: str | None) -> str | None:
    return None if value is None else one_of("region", value, of.regions)


def week(of: Source, value: int | None) -> int | None:
    last = Clock.of(of).weeks
    if value is not None and value not in range(1, last + 1):
        raise InputError(Finding(f"There is no week {value!r}.", f"Choose from 1 to {last}.", key="week"))
    return value


def sweep_year(sweep: xr.Dataset, value: int | None) -> xr.Dataset:
    if len(parameters := parameters_of(sweep)) not in (1, 2):
        remedy = "Pass a sweep, and select a value of every further parameter with `.sel`."
        raise InputError(Finding(f"A figure takes one or two parameters, not {len(parameters)}.", remedy))
    return _in_year(sweep, value)


def ranges_year(ranges: xr.Dataset, value: int | None) -> xr.Dataset:
    if ranges.attrs.get("stage") != "ranges":
        raise InputError(Finding("This holds no near-optimal ranges.", "Pass the dataset of a ranges.nc."))
    return _in_year(ranges, value)


def _in_year(dataset: xr.Dataset, value: int | None) -> xr.Dataset:
    if "year" not in dataset.dims:
        return dataset
    return dataset.sel(year=one_of("year", value, dataset["year"].values.tolist(), default=-1))
