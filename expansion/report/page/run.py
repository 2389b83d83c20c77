"""The report of a run. Variants are read one at a time, so memory does not grow with their number."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from expansion.report.charts import annual, hourly
from expansion.report.charts.clock import WEEK, Clock
from expansion.report.charts.drawing import Figure
from expansion.report.charts.path import MOST_NAMED, path
from expansion.report.charts.sankey import sankey
from expansion.report.colours import Palette
from expansion.report.page import answer, assumptions
from expansion.report.page.document import Document
from expansion.report.page.panels import PANELS
from expansion.report.page.tables import limit_table, technology_tables
from expansion.report.source import Source, read_source
from expansion.report.totals import Totals, totals_of
from expansion.results.folders import variants_in
from expansion.wording import listed, spoken

# With plotly.js (5 MB) and the annual figures, these keep the file under 15 MB.
HOURLY_BYTES = 7_500_000
MOST_DETAILED = 60

_STAGES = {"dispatch": "Re-dispatch", "plan": "Plan"}
_ALL_REGIONS = ""


def write_report(folder: Path | str, variants: Sequence[str] | None = None) -> Path:
    """Writes `folder/report.html` from `folder/<variant>/plan.nc` and, where present, `dispatch.nc`.

    The first variant is the reference; by default that is `base`, and all that the folder holds follow.
    """
    folder = Path(folder)
    names = list(variants or variants_in(folder))
    report = _Report(read_source(folder / names[0] / "plan.nc"), names)
    for name in names:
        report.add(name, folder / name)
    return report.write(folder / "report.html")


class _Report:
    def __init__(self, reference: Source, names: list[str]) -> None:
        self.reference, self.names = reference, names
        self.palette: Palette = reference.palette
        self.document = Document(PANELS)
        self.plans: dict[str, Totals] = {}
        self.redispatches: dict[str, Totals] = {}
        self.net_energy = {carrier: annual.net_energy(reference, carrier) for carrier in reference.carriers}
        self.carriers = dict.fromkeys(reference.carriers)
        self.regions: dict[str, None] = {}
        self.cut_short: list[str] = []

    def add(self, name: str, folder: Path) -> None:
        is_reference = name == self.names[0]
        plan = self.reference if is_reference else read_source(folder / "plan.nc", self.palette)
        stages = {"plan": plan}
        self.plans[name] = totals_of(plan)
        if (folder / "dispatch.nc").is_file():
            stages = {"dispatch": read_source(folder / "dispatch.nc", self.palette), **stages}
            self.redispatches[name] = totals_of(stages["dispatch"])
        if len(self.plans) > MOST_DETAILED:
            return
        self.carriers |= dict.fromkeys(plan.carriers)
        self._add_annual(name, plan)
        if name in self.redispatches:
            table = answer.verdict_table(self.plans[name], self.redispatches[name])
            self.document.add("verdict", table, variant=name)
        if not is_reference and self.plans[name].cover == self.plans[self.names[0]].cover:
            for carrier, energy in self.net_energy.items():
                self.document.add(
                    "difference", annual.difference(plan, energy, carrier), other=name, carrier=carrier
                )
        self._add_hourly(name, stages)

    def _add_annual(self, name: str, plan: Source) -> None:
        add = self.document.add
        add("cost", annual.cost(plan), variant=name)
        add("limits", limit_table(plan), variant=name)
        for carrier in plan.carriers:
            add("capacity", annual.capacity(plan, carrier), variant=name, carrier=carrier)
            add("energy", annual.energy(plan, carrier), variant=name, carrier=carrier)
        for year in plan.years:
            add("sankey", sankey(plan, year), variant=name, year=year)
        for (year, carrier), table in technology_tables(plan).items():
            choice = {"variant": name, "year": year, "carrier": carrier}
            add("technologies", table, **choice)
            if len(plan.regions) > 1:
                add("regions", annual.regions(plan, carrier, year), **choice)
            if plan.of_kind("link"):
                add("exchange", annual.exchange(plan, carrier, year), **choice)

    def _add_hourly(self, name: str, stages: dict[str, Source]) -> None:
        """Single regions get only what leaves room for the whole system in the variants to come."""
        pack, regions = self.document.pack, stages["plan"].regions
        before, waiting = pack.size, min(len(self.names), MOST_DETAILED) - len(self.plans)
        if not self._fill(name, stages, None, HOURLY_BYTES):
            self.cut_short.append(name)
            return
        room = HOURLY_BYTES - 1.2 * waiting * (pack.size - before)
        for region in regions if len(regions) > 1 else ():
            if not self._fill(name, stages, region, room):
                self.cut_short.append(name)
                return
            self.regions[region] = None

    def _fill(self, name: str, stages: dict[str, Source], region: str | None, room: float) -> bool:
        """Whether all had room."""
        if self.document.pack.size >= room:
            return False
        for stage, source in stages.items():
            for panel, chart, choice in _hourly_charts(source, region):
                if self.document.pack.size >= room:
                    return False
                self.document.add(
                    panel, chart, variant=name, stage=stage, region=region or _ALL_REGIONS, **choice
                )
        return True

    def _offer_pickers(self) -> None:
        offer, detailed = self.document.offer, self.names[:MOST_DETAILED]
        years = sorted({year for name in detailed for year in self.plans[name].years})
        stages = list(_STAGES) if self.redispatches else ["plan"]
        offer("variant", "Variant", zip(detailed, detailed, strict=True), detailed[0])
        offer("other", "Variant", zip(detailed[1:], detailed[1:], strict=True), detailed[:2][-1])
        first_stage = "dispatch" if detailed[0] in self.redispatches else "plan"
        offer("stage", "Result of", [(stage, _STAGES[stage]) for stage in stages], first_stage)
        offer("year", "Year", [(year, str(year)) for year in years], self.reference.years[-1])
        carriers = [(carrier, annual.carrier_name(carrier)) for carrier in self.carriers]
        offer("carrier", "Carrier", carriers, carriers[0][0])
        regions = [(_ALL_REGIONS, "All regions"), *((region, spoken(region)) for region in self.regions)]
        offer("region", "Region", regions, _ALL_REGIONS)

        clock = Clock.of(self.reference)
        peak_week = min(_peak_hour(self.reference) // WEEK + 1, clock.weeks)
        weeks = [("", "Whole year" if clock.hours in (8760, 8784) else "All hours")]
        for week in range(1, clock.weeks + 1) if clock.weeks > 1 else ():
            remark = " (peak demand)" if week == peak_week else ""
            weeks.append(("{} {}".format(*clock.span(week)), clock.week_name(week) + remark))
        is_fine = clock.weeks > 1 and (clock.step < 24 or first_stage == "dispatch")
        offer("week", "Week", weeks, weeks[peak_week if is_fine else 0][0])
        offer("period", "Week", weeks, "")

    def write(self, file: Path) -> Path:
        reference, plan = self.reference, self.plans[self.names[0]]
        for quantity in ("total_cost", "emissions", "renewable_share"):
            if (chart := path(self.plans, quantity))["data"] and len(self.names) + len(plan.years) > 2:
                self.document.add(quantity, chart)
        self._offer_pickers()
        notes = []
        if len(self.names) > MOST_NAMED and len(plan.years) > 1:
            notes.append(f"The blue line is {self.names[0]}; point at a grey one to see its variant.")
        if len(self.names) > MOST_DETAILED:
            notes.append(f"The sections below cover the first {MOST_DETAILED} variants.")
        return self.document.write(
            file,
            "run.html",
            attrs=reference.result.attrs,
            title=spoken(reference.result.attrs["case"]),
            description=reference.assumptions.get("description", ""),
            facts=_facts(reference, len(self.names)),
            reference=self.names[0],
            cautions=answer.cautions(plan, reference.hours),
            cards=answer.cards(plan, self.redispatches.get(self.names[0])),
            notes=notes,
            sentences=answer.variant_sentences(self.plans),
            variants=answer.variant_table(self.plans, self.redispatches) if len(self.names) > 1 else None,
            cut_short=listed(self.cut_short),
            settings=assumptions.settings(reference.assumptions),
            entries=assumptions.entries(reference.assumptions),
        )


def _hourly_charts(source: Source, region: str | None) -> Iterator[tuple[str, Figure, dict[str, object]]]:
    """The last year first, since that is what readers look at if there is no room for all."""
    balances = {carrier: hourly.hourly_balance(source, carrier, region) for carrier in source.carriers}
    for carrier in source.carriers:
        yield "prices", hourly.prices(source, carrier, region), {"carrier": carrier}
    for year in reversed(source.years):
        for carrier, balance in balances.items():
            yield (
                "dispatch",
                hourly.dispatch(source, balance, carrier, year),
                {"year": year, "carrier": carrier},
            )
        if source.of_kind("storage"):
            yield "storage", hourly.storage(source, year, region), {"year": year}
        if "online" in source and source["online"].size and region is None:
            yield "commitment", hourly.commitment(source, year), {"year": year}


def _peak_hour(source: Source) -> int:
    demand = source["demand"][-1, :, source.labels("carrier").index(source.carriers[0])].sum(axis=1)
    return int(source["duration"][: demand.argmax()].sum())


def _facts(source: Source, variants: int) -> list[str]:
    def counted(count: int, one: str, many: str) -> str:
        return f"{count:,} {one if count == 1 else many}"

    return [
        listed([str(year) for year in source.years]),
        counted(len(source.technologies), "technology", "technologies"),
        counted(len(source.regions), "region", "regions"),
        counted(variants, "variant", "variants"),
        f"{source.hours:,} hours" + (f" in steps of {source.step}" if source.step > 1 else ""),
    ]
