"""What workers do. The leading process names these functions too, so each imports what it needs."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from expansion.case.loading import Case
from expansion.case.size import check_size
from expansion.runs.headlines import figures_of
from expansion.runs.question import Extreme, Question
from expansion.runs.tasks import Context, Part

if TYPE_CHECKING:
    import xarray as xr


def stage_name(year: int) -> str:
    return f"stage-{year}"


def dispatch_name(year: int) -> str:
    return f"dispatch-{year}"


def plan(case: Case, earlier: Sequence[bytes], solver: str, context: Context) -> list[Part]:
    from expansion.pathway.stages import plan_stage
    from expansion.runs.packing import unpack
    from expansion.solve import Options

    check_size(case)
    stage = plan_stage(case, [unpack(data) for data in earlier], Options(solver, context.threads))
    return [_part(stage)]


def plan_and_dispatch(case: Case, earlier: Sequence[bytes], solver: str, context: Context) -> list[Part]:
    """The stage comes last: once its checkpoint is there, so are those of its re-dispatch."""
    from expansion.dispatch import plan_with_feedback
    from expansion.runs.packing import unpack
    from expansion.solve import Options

    check_size(case)
    stages, options = [unpack(data) for data in earlier], Options(solver, context.threads)
    rounds = case.spec.dispatch.feedback_rounds
    stage, years = plan_with_feedback(case, stages, options, rounds, context.progress)
    return [_part(result) for result in (*years, stage)]


def dispatch(case: Case, stage: bytes, year: int, solver: str, context: Context) -> list[Part]:
    from expansion.dispatch import redispatch_year
    from expansion.runs.packing import unpack
    from expansion.solve import Options

    options = Options(solver, context.threads)
    return [_part(redispatch_year(case, unpack(stage), year, options, context.progress))]


def assemble(files: Mapping[str, Sequence[bytes]], _: Context) -> list[Part]:
    """For each file name, its years joined as NetCDF."""
    from expansion.results.joining import join_years
    from expansion.runs.packing import to_netcdf, unpack

    parts = []
    for name, pieces in files.items():
        result = join_years([unpack(data) for data in pieces])
        parts.append(Part(name, to_netcdf(result), figures_of(result)))
    return parts


def extreme(
    case: Case,
    earlier: Sequence[bytes],
    question: Question,
    end: Extreme,
    cheapest: Mapping[int, float],
    solver: str,
    context: Context,
) -> list[Part]:
    from expansion.runs.extremes import reduced, solve_extreme
    from expansion.runs.packing import pack, unpack
    from expansion.solve import Options

    stages, options = [unpack(data) for data in earlier], Options(solver, context.threads)
    result = solve_extreme(case, stages, question, end, cheapest, options)
    return [Part(end.name, pack(reduced(result, question)), [])]


def assemble_ranges(
    name: str, case: Case, question: Question, stages: Sequence[bytes], ends: Sequence[bytes], _: Context
) -> list[Part]:
    from expansion.results.joining import join_years
    from expansion.runs.extremes import ranges_of
    from expansion.runs.packing import to_netcdf, unpack

    cheapest = join_years([unpack(data) for data in stages])
    return [Part(name, to_netcdf(ranges_of(case, question, cheapest, [unpack(data) for data in ends])), [])]


def _part(result: xr.Dataset) -> Part:
    from expansion.runs.packing import pack

    name = stage_name if result.attrs["stage"] == "plan" else dispatch_name
    return Part(name(int(result["year"][0])), pack(result), figures_of(result))
