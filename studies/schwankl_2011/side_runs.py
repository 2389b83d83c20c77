"""Side runs, which change one stand-in at a time to find why a finding is missed."""

from collections.abc import Iterator
from pathlib import Path

from expansion.case.loading import Case
from expansion.runs.preparing import Selection
from studies.fleets import read_variant
from studies.schwankl_2011.months import RUNS, STUDY, Month, Pair, pairs_of
from studies.solving import solve

# Saturday to Friday, with 7 January. The Austrian reservoirs do 7/31 of their month's change.
_WEEKS = {
    "January": {"time.start": "2008-01-05", "technologies.austrian.final_level": 0.5923},
    "May": {"time.start": "2008-05-03", "technologies.austrian.final_level": 0.2839},
}
# The case's mean load in MW; then Germany's load by hour (CET) over its month's mean, on working days and on
# the others. Means of 2023 and 2024, from Bundesnetzagentur | SMARD.de (CC BY 4.0).
_LOADS = {
    "January": (
        68_094,
        "86 83 82 83 85 90 101 111 116 117 118 119 118 116 114 113 114 118 117 115 109 103 98 92",
        "81 78 77 76 76 76 76 80 85 91 94 97 97 95 93 92 94 100 101 99 94 91 89 84",
    ),
    "May": (
        61_489,
        "84 83 83 85 91 104 115 121 122 123 125 123 121 119 117 115 116 116 116 112 108 102 94 88",
        "76 74 73 73 74 76 81 88 93 95 97 96 93 90 88 88 91 93 93 92 91 89 83 79",
    ),
}
_HOT_START = 0.3  # of the cold one's cost (Section 5.2.7.4)

SIDES = {
    "shape": "Measured shape",
    "low": "Measured shape, 5 GW less",
    "week": "One week",
    "lower": "One week, 2 GW less",
    "storm": "One week, 2 GW less, windy weekend",
    "starts": "One week, hot starts",
}


def _calendar(day: list[float], weekend: list[float]) -> dict[str, object]:
    return {"recipe": "calendar", "day": day, "weekend": weekend, "calendar_year": 2008}


def side_cases(study: Case, variant: str) -> dict[str, Case]:
    case, month = study.variant(variant), RUNS[variant].partition(",")[0]
    mean, *days = _LOADS[month]
    shape = _calendar(*([int(percent) / 100 for percent in day.split()] for day in days))
    load = {"carrier": "electricity", "power": {"product": [mean, shape]}}
    # A month in one piece takes nothing but the fleet from its plan, so the quicker plan will do.
    shaped = case.set({"demands.load": load, "commitment": "ignored"})
    week = shaped.set(_WEEKS[month] | {"time.hours": 168, "dispatch.mip_gap": 0.002})
    on_working_days = {"product": [{"recipe": "wind_onshore"}, _calendar([1] * 24, [0] * 24)]}
    storm = {"sum": [on_working_days, _calendar([0] * 24, [0.75] * 24)]}
    hot_starts = {
        f"technologies.{name}.commitment.start_cost": _HOT_START * commitment.start_cost.number(2008)
        for name, entry in case.spec.technologies.items()
        if (commitment := getattr(entry, "commitment", None))
    }
    lower = week.set({"demands.net_exports.power": 0})
    return {
        "shape": shaped,
        # It takes long, and serves only for findings of that one run.
        "low": shaped.set({"demands.net_exports.power": -3000}) if variant == "january-constant" else shaped,
        "week": week,
        "lower": lower,
        "storm": lower.set({"technologies.wind.availability": storm}) if month == "January" else lower,
        "starts": week.set(hot_starts),
    }


def _runs(case: Case, out: Path) -> Iterator[tuple[str, str, Case, Path]]:
    for variant, name in RUNS.items():
        for side, own in side_cases(case, variant).items():
            yield side, name, own, out.with_name(f"{STUDY}-sides") / own.digest[:12]


def solve_sides(case: Case, out: Path) -> None:
    for _, _, own, folder in _runs(case, out):
        solve(Selection(own, variants=["base"]), folder, dispatch=True)


def read_sides(case: Case, out: Path) -> dict[str, tuple[Pair, Pair]]:
    months: dict[str, dict[str, Month]] = {side: {} for side in SIDES}
    for side, name, own, folder in _runs(case, out):
        months[side][name] = Month(own, read_variant(own, folder, "base")[0])
    return {side: pairs_of(own) for side, own in months.items()}
