"""A result as the charts read it: plain arrays, since a report cannot wait for labelled arithmetic."""

import json
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from expansion.errors import Finding, InputError
from expansion.report.colours import Palette
from expansion.results.files import read_result

# In place of a carrier: the options that serve a demand directly. No name in a case can be empty.
END_USES = ""


class Source:
    def __init__(self, result: xr.Dataset, palette: Palette | None = None) -> None:
        self.result = result
        self.palette = Palette() if palette is None else palette
        self.palette.learn(result)
        self.years: list[int] = self["year"].tolist()
        self.technologies = self.labels("technology")
        self.kinds = self.labels("technology_kind")
        self.regions = self.labels("region")
        self._totals: dict[str, np.ndarray] = {}

    def __getitem__(self, name: str) -> np.ndarray:
        return self.result.variables[name].values

    def __contains__(self, name: str) -> bool:
        return name in self.result.variables

    def labels(self, name: str) -> list[str]:
        return self[name].tolist()

    def total(self, name: str) -> np.ndarray:
        """An hourly variable summed over the year, with an hour axis of length one."""
        if name not in self._totals:
            self._totals[name] = np.einsum("h,yhkr->ykr", self["weight"], self[name])[:, None]
        return self._totals[name]

    def per_span(self, unit: str) -> str:
        """The unit of a total: "MWh/a", or "MWh in 48 h"."""
        cover = self.result.attrs["totals_cover"]
        return f"{unit}/a" if cover == "a year" else f"{unit} in {cover}"

    def of_kind(self, *kinds: str) -> list[int]:
        return [position for position, kind in enumerate(self.kinds) if kind in kinds]

    def region_slice(self, region: str | None) -> slice:
        if region is None:
            return slice(None)
        return slice(self.regions.index(region), self.regions.index(region) + 1)

    @cached_property
    def carriers(self) -> list[str]:
        """Electricity leads if there is any; the others keep the case's order."""
        names = sorted(self.labels("carrier"), key=lambda name: name != "electricity")
        return [*names, END_USES] if self.of_kind("end_use") else names

    @cached_property
    def assumptions(self) -> dict[str, Any]:
        return json.loads(self.result.attrs["assumptions"])

    @property
    def hours(self) -> int:
        return round(self["duration"].sum())

    @property
    def step(self) -> int:
        return round(self["duration"][0])


def read_source(file: Path, palette: Palette | None = None) -> Source:
    result = read_result(file)
    if "output" not in result or result["output"].dims != ("year", "hour", "technology", "region"):
        remedy = "Name a plan.nc or dispatch.nc, as `expansion run` wrote it."
        raise InputError(
            Finding("Holds no hourly results by year, technology and region.", remedy, str(file))
        )
    return Source(result, palette)
