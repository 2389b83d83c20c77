"""The page."""

from collections.abc import Sequence
from dataclasses import replace

from studies.alt_2023.causes import causes
from studies.alt_2023.comparing import NOT_COMPARABLE, aims, comparisons, engine_cost
from studies.alt_2023.runs import DIAGNOSIS, NEIGHBOURS, SCENARIOS, SIZED, STANDARD_VOLUME, STUDY, Runs
from studies.alt_2023.sizing import AGREEMENT, Design, design_of
from studies.page import (
    Comparison,
    aims_table,
    bullets,
    comparison_table,
    deviation,
    fallbacks,
    number,
    page,
    paragraph,
    table,
)

Rows = Sequence[tuple[str, Comparison]]

ASSUMPTIONS = [
    """The tank works between the network's 90 and 60 °C. Lid and floor lose heat as the wall does. Designs
    1 to 3 start half full, as in the study, and must also end so, since an optimiser would use up a free
    start.""",
    """The engines' efficiencies are those of equations 3.1 and 3.2 at 90/60 °C, with fuel and heat linear
    between least and full load. The 2 MW engine has the curve and the costs of the 1.2 MW one.""",
    """Starts cost nothing, as in the study. The wood-gas engine's warm and cold starts take 2 and 8 h, but
    an operator who knows the prices commands them in time, so they do not bind. Shorter times and all ramps
    lie within the hour.""",
    """Gas costs 27.2 EUR/MWh and the gas engine's maintenance 9.116 EUR/MWh. These are the values of Sec.
    3.4.2 and Appendix D, with which the study's own figures add up; its Table 3.6 prints 27 and 8. The
    biomass boiler burns the engine's wood and has no other running cost.""",
    """For the sizing: 5 % interest; 15 years for the engine, which makes the bonus's 30,000 full-load hours
    2000 a year; 25 years for tank and boiler. The boiler costs 783 EUR/kW and 42.7 EUR/kW a year (Danish
    Energy Agency, as listed by PyPSA's technology-data). The engine's 4000 EUR/kW and the tank's 79 EUR/m³
    are the study's.""",
]


def render(runs: Runs) -> str:
    parts = comparisons(runs)
    return page(
        STUDY,
        "A town's heat network (Alt 2023)",
        [
            paragraph(
                f"""K. J. G. Alt (2023): *Dekarbonisierung und Flexibilisierung leitungsgebundener
                Wärmeversorgung.* Doctoral thesis, Technical University of Munich. A CHP engine, boilers and
                a hot-water tank serve 9,688 MWh of heat a year, and the power is sold by the hour. Scenario
                a has a wood-gas engine, b a gas engine, and c that with a CO2 tax. Designs 1 to 3 try to do
                without gas, by a seasonal tank, a larger engine or a biomass boiler. **The study simulates
                a rule without foresight; the case `{STUDY}` optimises**, hour by hour and with units on or
                off. **The study's tank of 150 layers is reduced to an energy store**, whose loss follows
                from its surface and its level."""
            ),
            "## Aims",
            aims_table(aims(runs)),
            _solving(runs),
            "## Why the results differ",
            *causes(runs),
            "## Stand-ins and assumptions",
            paragraph(
                """The study prints neither of its hourly series. Both stand-ins are built from
                [recipes](../profiles.md) and fitted to its statistics of them, but to no result of its
                simulation. Rows marked "fitted" follow from these fits and reproduce nothing. The duration
                curve largely decides an engine's share of the heat, so what the shares test is the part
                that tank and prices add."""
            ),
            _stand_ins(runs),
            paragraph("These were fixed before the first solve too:"),
            bullets(ASSUMPTIONS),
            "## The cheapest design without gas",
            *_sizing(runs),
            "## The operator's accounts",
            *_accounts(runs),
            "## Marginal costs",
            paragraph(
                f"""From `indicators.marginal_cost` on `rated.yaml`, since the study takes them from the
                engines' ratings. At the network's warmer return the engines give less heat, and cost
                {number(engine_cost(runs.operation["base"].case), 2)} and
                {number(engine_cost(runs.operation["b"].case), 2)} EUR/MWh. In brackets: the engine and the
                gas price in ct/kWh. The printed heat credits do not quite fit the printed marginal
                costs."""
            ),
            _to_the_cent(parts["marginal"]),
            "## Operation",
            paragraph(
                """Tables 4.1 and 4.3: published / ours (deviation). The peak load is fitted. Starts and the
                tank's times describe the study's rule and step: its two runs of scenario a have 833 and
                3,447 starts."""
            ),
            _by_scenario(parts["scenarios"], ["a", "b", "c"]),
            _by_scenario(parts["scenarios"], ["1", "2", "3"]),
            "## Costs and revenues",
            _listed(parts["economics"]),
            "## The gas boiler's share against the tank's volume",
            paragraph("Fig. 4.16, from plans of `design-1` without a re-dispatch."),
            _sweep(runs, parts["sweep"]),
            "## The reference run",
            paragraph(
                "Fig. 3.33, a second run of scenario a, and the sizing by the duration curve (kW of heat)."
            ),
            comparison_table([*(row for _, row in parts["reference"]), *_named(parts["static"])]),
            "## Not compared",
            bullets(
                f"{reason[0].upper()}{reason[1:]}."
                for reason in [
                    *NOT_COMPARABLE,
                    "the idle tests of the layered tank, and the validation against unpublished measurements",
                    "dates in the text, which depend on the unknown series, and the examples of the law",
                ]
            ),
        ],
    )


def _solving(runs: Runs) -> str:
    results = [result for run in runs.operation.values() for result in (run.plan, run.result)]
    methods = sorted({name for result in results for name in result["solver_name"].item().split(", ")})
    widest = max(100 * run.result["mip_gap"].item() for run in runs.operation.values())
    failed = [f"`{name}`" for name, run in runs.operation.items() if not run.passed]
    return paragraph(
        f"""The time is that of plan, re-dispatch and audits on one thread. The gap is the widest of any
        window; over all variants it is {number(widest)} %. Solved by: {", ".join(methods)}. Fallbacks:
        {sum(bool(fallbacks(result)) for result in results) or "none"}. Variants that fail their re-dispatch:
        {", ".join(failed) or "none"}."""
    )


def _stand_ins(runs: Runs) -> str:
    base = runs.operation["base"]
    load, price = 1000 * base.load, base.price
    anchors = {1848: 1953, 1108.8: 3314, 658: 4903, 329: 6829}
    return bullets(
        [
            f"""**Heat load:** a cubic of the standard load in Mühldorf's test reference year, fitted to six
            points of the duration curve. It runs from {load.min():.0f} to {load.max():.0f} kW (study: 90 to
            5630), and reaches
            {", ".join(f"{kw} kW in {(load >= kw).sum()} h ({hours})" for kw, hours in anchors.items())}.""",
            f"""**Price:** a straight line in a German residual load, fitted to the mean of 2017 and to the
            hours above 14.95 EUR/MWh. It runs from {number(price.min())} to {number(price.max())} EUR/MWh
            and is negative in {(price < 0).sum()} h. It has no spikes, and its weather is not the load's.
            For real prices, set `technologies.exchange.price` to a [file](../files.md) of 8760 h.""",
        ]
    )


def _sizes(design: Design) -> list[str]:
    return [
        number(design.chp),
        number(design.boiler),
        number(design.volume, 0),
        number(design.cost / 1000, 1),
    ]


def _sizing(runs: Runs) -> list[str]:
    side = runs.side
    rows = [[f"Design {name} of the study", *_sizes(design), ""] for name, design in side.priced.items()]
    savings = []
    for name in SIZED:
        run, settled = runs.operation[name], side.rounds[name][-1]
        rows.append([f"`{name}`", *_sizes(design_of(run.case, run.plan)), run.result["verdict"].item()])
        savings += [100 * (1 - design.cost / settled.cost) for design in side.neighbours[name]]
    return [
        paragraph(
            """The study sets its sizes by hand. Here the plan chooses them: all new (`optimal`), beside the
            study's engine if that is paid off (`optimal-keep-chp`), or without a boiler. Cost is the
            plan's, with annuities and less sales and bonus. The study's designs are priced in the same way,
            as if built new. No design holds anything in reserve for an outage or a colder year."""
        ),
        table(["Design", "Engine, MW", "Boiler, MW", "Tank, m³", "Cost, 1000 EUR/a", "Re-dispatch"], rows),
        paragraph(
            f"""A larger tank loses less per MWh, which a linear program cannot hold. So each design is
            planned with the loss of {STANDARD_VOLUME} m³, and again with that of the planned volume, until
            the two agree to {100 * AGREEMENT:g} %. The case holds the volumes so found. As a check, tanks
            of {", ".join(f"{100 * factor:g}" for factor in NEIGHBOURS)} % of each were planned with their
            own loss; the best saves {number(max(*savings, 0), 3)} % of the cost."""
        ),
    ]


def _accounts(runs: Runs) -> list[str]:
    books = {name: run.books for name, run in runs.operation.items() if name != DIAGNOSIS}
    items = list(books["base"])
    rows = [[f"`{name}`", *(number(own[item] / 1000, 1) for item in items)] for name, own in books.items()]
    return [
        paragraph(
            """From `indicators.accounts` on each re-dispatch, in 1000 EUR a year and without the sales of
            heat. The study lets its CO2 tax act on the engine alone, so `c` books it under taxes;
            `c-all-gas` taxes every tonne. `bonus-budget` is scenario a with the bonus paid for 2000
            full-load hours. The network has no electric load, so nothing is bought."""
        ),
        table(["Variant", *(item.capitalize().replace("Co2", "CO2") for item in items)], rows),
    ]


def _named(rows: Rows) -> list[Comparison]:
    names = {"wood_chp_1": "wood gas", "gas_chp": "gas"}
    return [
        replace(
            row, quantity=f"{row.quantity} ({' '.join(names.get(word, word) for word in scenario.split())})"
        )
        for scenario, row in rows
    ]


def _listed(rows: Rows) -> str:
    return comparison_table(_named(rows))


def _to_the_cent(rows: Rows) -> str:
    lines = [
        [
            row.quantity,
            row.unit,
            f"{row.published:g}",
            f"{row.ours:.2f}",
            deviation(row.ours, row.published),
            row.note,
        ]
        for row in _named(rows)
    ]
    return table(["Quantity", "Unit", "Published", "Ours", "Deviation", "Note"], lines)


def _by_scenario(rows: Rows, scenarios: Sequence[str]) -> str:
    cells: dict[tuple[str, str], dict[str, str]] = {}
    for scenario, row in rows:
        if scenario in scenarios:
            assert not isinstance(row.published, tuple) and not isinstance(row.ours, tuple)
            decimals = 1 if row.unit == "%" else 0
            text = f"{row.published:,g} / {number(row.ours, decimals)} ({deviation(row.ours, row.published)})"
            cells.setdefault((row.quantity, row.unit), dict.fromkeys(scenarios, ""))[scenario] = text
    header = ["Quantity", "Unit", *(f"{name} (`{SCENARIOS[name]}`)" for name in scenarios)]
    return table(header, [[*key, *own.values()] for key, own in cells.items()])


def _sweep(runs: Runs, rows: Rows) -> str:
    theirs = {int(volume): f"{row.published}" for volume, row in rows}
    shares = runs.side.gas_share.items()
    lines = [[f"{volume:,}", theirs.get(volume, ""), number(share, 2)] for volume, share in shares]
    return table(["Volume, m³", "Published, %", "Ours, %"], lines)
