"""Assets: the (year, technology, region) cells that really exist, laid out along one flat dimension.

Vintages that operate alike share an asset; those with another efficiency form a cohort of their own.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from expansion.case.meaning import OPERATING_KEYS, POWER, measures_of, regions_of
from expansion.case.schema import Commitment, Durable, Existing, Generator, InitialState, Spec, values_in
from expansion.case.values import Value
from expansion.model.algebra import Expression, coords_of, labelled, taken
from expansion.model.inputs import Inputs
from expansion.model.vintages import Vintage


@dataclass(frozen=True, eq=False)
class Asset:
    year: int
    name: str
    region: str
    technology: Any
    vintages: tuple[Vintage, ...] = ()
    cohort: str = ""  # empty if the technology has one cohort here; else a unit's name or a build year
    units: int = 0  # how many on/off units it stands for in a re-dispatch
    fraction: float = 1.0  # its part of the cohort, where units have an asset each

    @property
    def kind(self) -> str:
        return self.technology.kind

    @property
    def site(self) -> tuple[int, str, str]:
        return self.year, self.name, self.region

    @property
    def is_generator(self) -> bool:
        return isinstance(self.technology, Generator)

    @property
    def commitment(self) -> Commitment | None:
        return self.technology.commitment if self.is_generator else None

    @property
    def existing(self) -> Existing | None:
        """The `existing` entry that gives it an efficiency or a name of its own."""
        return _entry_of(self.technology, self.vintages[0]) if self.vintages else None

    @property
    def initial(self) -> InitialState | None:
        own = self.existing.initial if self.existing and self.existing.unit else None
        return own or (self.commitment.initial if self.commitment else None)

    @property
    def known_capacity(self) -> float:
        """In MW, without what the plan is still deciding on."""
        return self.fraction * sum(v.size or 0.0 for v in self.vintages if v.measure == POWER)

    def year_for(self, value: Value) -> int:
        return self.vintages[0].built if value.quantity.of_vintage and self.vintages else self.year


def _entry_of(technology: Any, vintage: Vintage) -> Existing | None:
    return technology.existing[vintage.entry] if vintage.entry >= 0 else None


def find_assets(inputs: Inputs) -> list[Asset]:
    spec = inputs.spec
    fleet: dict[tuple[str, str], list[Vintage]] = defaultdict(list)
    for vintage in sorted(inputs.fleet, key=lambda vintage: (vintage.built, vintage.entry)):
        fleet[vintage.technology, vintage.region].append(vintage)
    assets = []
    for year in inputs.years:
        # Sorted, so that the order of the case's entries cannot choose among equal optima.
        for name, technology in sorted(spec.technologies.items()):
            for region in sorted(regions_of(spec, technology)):
                if not measures_of(technology):
                    assets.append(Asset(year, name, region, technology))
                    continue
                standing = [vintage for vintage in fleet[name, region] if vintage.stands(year)]
                for cohort, vintages in cohorts_of(spec, standing).items():
                    assets.append(Asset(year, name, region, technology, tuple(vintages), cohort))
    return assets


def cohorts_of(spec: Spec, vintages: Sequence[Vintage]) -> dict[str, list[Vintage]]:
    """One technology's vintages in one region, oldest first, grouped by how they operate."""
    alike: dict[tuple, list[Vintage]] = defaultdict(list)
    for vintage in vintages:
        technology = spec.technologies[vintage.technology]
        assert isinstance(technology, Durable)
        entry = _entry_of(technology, vintage)
        traits: list[object] = [entry.unit if entry else None]
        for key in OPERATING_KEYS:
            for _, value in values_in(getattr(technology, key, None)):
                if key == "efficiency" and entry and entry.efficiency:
                    traits.append(np.float64(entry.efficiency).tobytes())
                elif value.quantity.of_vintage:
                    traits.append(np.asarray(value.at(vintage.built, vintage.region)).tobytes())
        alike[tuple(traits)].append(vintage)
    cohorts: dict[str, list[Vintage]] = {}
    for (unit, *_), members in alike.items():
        label = unit or (_name_of(spec, members[0]) if len(alike) > 1 else "")
        while label in cohorts or (not unit and _is_unit(spec, members[0], label)):
            label += "'"
        cohorts[label] = members
    return cohorts


def _name_of(spec: Spec, oldest: Vintage) -> str:
    """The name tells how the cohort operates, so it means the same in every stage and in a re-dispatch."""
    entry = _entry_of(spec.technologies[oldest.technology], oldest)
    return f"{oldest.built} entry {oldest.entry}" if entry and entry.efficiency else str(oldest.built)


def _is_unit(spec: Spec, vintage: Vintage, name: str) -> bool:
    entries = getattr(spec.technologies[vintage.technology], "existing", [])
    return any(entry.unit == name and entry.region in (None, vintage.region) for entry in entries)


def split_into_units(asset: Asset, separately: bool) -> list[Asset]:
    """The asset as a count of equal units, or as one asset for each."""
    assert asset.commitment
    size, named = asset.commitment.unit_size, asset.existing and asset.existing.unit
    count = (
        1
        if named or not size
        else max(1, round(asset.known_capacity / size.number(asset.year, asset.region)))
    )
    if separately:
        return [replace(asset, units=1, fraction=1 / count) for _ in range(count)]
    return [replace(asset, units=count)]


@dataclass(frozen=True, eq=False)
class Assets:
    """Some of the model's assets, and their parameters as arrays."""

    inputs: Inputs
    members: Sequence[Asset]
    index: pd.Index

    def __iter__(self) -> Iterator[Asset]:
        return iter(self.members)

    def __len__(self) -> int:
        return len(self.members)

    @cached_property
    def hourly_coords(self) -> list[pd.Index]:
        return [self.inputs.hours, self.index]

    def where(self, test: Callable[[Asset], object]) -> Assets:
        keep = [position for position, asset in enumerate(self.members) if test(asset)]
        return Assets(self.inputs, [self.members[position] for position in keep], self.index[keep])

    def of(self, expression: Expression) -> Expression:
        """The expression for these assets; zero for those that it lacks."""
        have = coords_of(expression)[-1]
        return (
            expression
            if have.equals(self.index)
            else taken(expression, have.get_indexer(self.index), self.index)
        )

    def each(self, read: Callable[[Asset], object]) -> xr.DataArray:
        return labelled(np.array([read(asset) for asset in self.members], dtype=float), [self.index])

    def flags(self, test: Callable[[Asset], object]) -> xr.DataArray:
        return labelled(np.array([bool(test(asset)) for asset in self.members], dtype=bool), [self.index])

    def each_hour(self, read: Callable[[Asset], float | np.ndarray]) -> xr.DataArray:
        values = np.empty((len(self.inputs.hours), len(self)))
        for position, asset in enumerate(self.members):
            values[:, position] = read(asset)
        return labelled(values, self.hourly_coords)

    def number(self, key: str, default: float = 0.0) -> xr.DataArray:
        """A key of the technologies, such as "commitment.min_load"; `default` where one has none."""
        return self.each(lambda asset: number_of(self.inputs, asset, key, default))

    def series(self, key: str, default: float = 0.0) -> xr.DataArray:
        return self.each_hour(lambda asset: series_of(self.inputs, asset, key, default))


def value_of(asset: Asset, key: str) -> Value | None:
    item = asset.technology
    for part in key.split(".", maxsplit=1):
        item = item.get(part) if isinstance(item, dict) else getattr(item, part, None)
    return item


def number_of(inputs: Inputs, asset: Asset, key: str, default: float = 0.0) -> float:
    value = value_of(asset, key)
    return default if value is None else inputs.number(value, asset.year_for(value), asset.region)


def series_of(inputs: Inputs, asset: Asset, key: str, default: float = 0.0) -> float | np.ndarray:
    if key == "efficiency" and asset.existing and asset.existing.efficiency:
        return asset.existing.efficiency
    value = value_of(asset, key)
    return default if value is None else inputs.series(value, asset.year_for(value), asset.region)
