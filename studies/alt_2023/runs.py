"""The runs behind the page."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import xarray as xr

import expansion
from expansion.case.bundled import bundled_cases
from expansion.case.loading import Case
from expansion.results.files import read_result
from expansion.runs.preparing import Selection
from studies.alt_2023.measures import Run, heat_by_source
from studies.alt_2023.sizing import VOLUME, Design, Planner, settle, with_volume
from studies.fleets import Solved, read_variant, solve_variants
from studies.solving import solve

STUDY = "alt-2023"
SCENARIOS = {"a": "base", "b": "b", "c": "c", "1": "design-1", "2": "design-2", "3": "design-3"}
SIZED = ["optimal", "optimal-keep-chp", "optimal-no-boiler"]
DIAGNOSIS = "design-3-gas-credit"
STANDARD_VOLUME = 2000
SWEPT_VOLUMES = [2000, 15_000, 50_000, 170_000, 190_000]
NEIGHBOURS = [0.9, 0.98, 1.02, 1.1]


@dataclass(frozen=True)
class SidePlans:
    """Plans without a re-dispatch."""

    rounds: Mapping[str, list[Design]]
    neighbours: Mapping[str, list[Design]]
    priced: Mapping[str, Design]  # the study's designs, at the costs of the optimal ones
    gas_share: Mapping[int, float]  # per cent of the heat, by volume


@dataclass(frozen=True)
class Runs:
    operation: Mapping[str, Run]
    side: SidePlans
    base: Solved


def side_case(name: str) -> Case:
    return expansion.load(bundled_cases()[STUDY] / f"{name}.yaml")


def side_plans(case: Case, planner: Planner) -> SidePlans:
    sized = {name: case.variant(name) for name in SIZED}
    rounds = {name: settle(own, planner, STANDARD_VOLUME) for name, own in sized.items()}
    neighbours = {
        name: [with_volume(own, planner, round(rounds[name][-1].volume * factor)) for factor in NEIGHBOURS]
        for name, own in sized.items()
    }
    second = sized["optimal-no-boiler"].set({"technologies.chp.capacity": 2})
    third = sized["optimal"].set(
        {"technologies.chp.capacity": 1.2, "technologies.biomass_boiler.capacity": 2}
    )
    priced = {"2": with_volume(second, planner, 15_000), "3": with_volume(third, planner, STANDARD_VOLUME)}
    seasonal = case.variant("design-1")
    heat = {volume: heat_by_source(planner(seasonal.set({VOLUME: volume}))) for volume in SWEPT_VOLUMES}
    shares = {volume: 100 * own["gas_boiler"] / sum(own.values()) for volume, own in heat.items()}
    return SidePlans(rounds, neighbours, priced, shares)


def _stored(out: Path, solving: bool) -> Planner:
    def planner(case: Case) -> xr.Dataset:
        folder = out / "side-plans" / case.digest[:12]
        if solving:
            solve(Selection(case, variants=["base"]), folder)
        return read_result(folder / "base" / "plan.nc")

    return planner


def _read(case: Case, folder: Path) -> Run:
    return Run(case, read_result(folder / "plan.nc"), read_result(folder / "dispatch.nc"))


def solve_runs(out: Path, workers: int) -> None:
    case = expansion.load(STUDY)
    solve_variants(case, out, ["base"])  # alone, for its time and memory
    solve(Selection(STUDY), out, workers=workers, dispatch=True)
    solve(Selection(side_case("diagnosis"), variants=[DIAGNOSIS]), out / "diagnosis", dispatch=True)
    side_plans(case, _stored(out, solving=True))


def read_runs(out: Path) -> Runs:
    case = expansion.load(STUDY)
    _, base = read_variant(case, out, "base")
    operation = {name: _read(case.variant(name), out / name) for name in case.variants}
    operation[DIAGNOSIS] = _read(side_case("diagnosis").variant(DIAGNOSIS), out / "diagnosis" / DIAGNOSIS)
    return Runs(operation, side_plans(case, _stored(out, solving=False)), base)
