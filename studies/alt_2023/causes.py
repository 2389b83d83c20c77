"""Why our heat shares differ from the study's: its rule and its tank, put in one after the other."""

from dataclasses import replace

from studies.alt_2023.comparing import published_value
from studies.alt_2023.rule import FULL, LayeredTank, MixedTank, Plant, simulate
from studies.alt_2023.runs import DIAGNOSIS, SCENARIOS, Runs
from studies.page import bullets, number, paragraph, table

# Heat at 90/60 degC as in case.yaml, the published marginal costs, and the start times of Table 3.4.
_WOOD = Plant(1.722, 1.309, 14.95, (0.25, 2, 8), volume=2000, initial_level=0)
_GAS = Plant(1.109, 0.692, -6.47, (4 / 60, 6 / 60, 10 / 60), volume=2000, initial_level=0)
PLANTS = {
    "a": _WOOD,
    "b": _GAS,
    "c": replace(_GAS, threshold=14.95),
    "1": replace(_WOOD, volume=170_000, initial_level=0.5),
    "2": replace(_WOOD, heat=2.870, least_heat=2.181, volume=15_000, initial_level=0.5),
    "3": replace(_WOOD, biomass=2, initial_level=0.5),
}


def causes(runs: Runs) -> list[str]:
    series = runs.operation["base"].load, runs.operation["base"].price
    mixed, layered = (
        {name: simulate(plant, *series, tank) for name, plant in PLANTS.items()}
        for tank in (MixedTank, LayeredTank)
    )
    filling = simulate(replace(PLANTS["3"], biomass_stop=FULL), *series, LayeredTank)

    def ours(variant: str, quantity: str = "chp_heat_share", decimals: int = 0) -> str:
        return number(runs.operation[variant].figures[quantity], decimals)

    def theirs(part: str, scenario: str, quantity: str = "chp_heat_share", decimals: int = 0) -> str:
        return number(published_value(part, scenario, quantity), decimals)

    rows = [
        ["Optimised, energy store (the case)", *(ours(name, decimals=1) for name in SCENARIOS.values())],
        ["The study's rule, energy store", *(number(own["chp"], 1) for own in mixed.values())],
        ["The study's rule, layered tank", *(number(own["chp"], 1) for own in layered.values())],
        ["Published", *(theirs("scenarios", name) for name in SCENARIOS)],
    ]
    return [
        paragraph(
            """`studies/alt_2023/rule.py` simulates the study's rule and its tank on our load and price, from
            the thesis's prose and equations. It was written after the main runs and counts for no aim."""
        ),
        table(["CHP share of heat, %", *SCENARIOS], rows),
        bullets(
            [
                f"""**Design 1: the tank, and a conflict in the study.** Only water above 85 °C is of use to
                the study, and over months its layers cool and blur. With them the gas boiler makes
                {number(layered["1"]["gas_boiler"], 1)} % of the heat, and with an energy store
                {number(mixed["1"]["gas_boiler"], 1)} %. **So the case flatters a seasonal tank**, and does
                not show that design 1 can do without gas. The rest of the miss lies between the study's own
                two figures for this tank: {theirs("sweep", "170000", "gas_boiler_heat_share", 2)} % of gas
                heat in its sweep, and {theirs("scenarios", "1", "gas_boiler_heat_share")} % in its table,
                which the aim uses.""",
                f"""**Design 3: the heat credit.** The study's rule credits the engine with the cost of gas
                heat, although it displaces cheaper wood heat. The optimiser does not, and gives it
                {ours("design-3")} %. With the boiler's heat priced as gas heat (`diagnosis.yaml`) it has
                {ours(DIAGNOSIS)} %, much as under the rule. The published {theirs("scenarios", "3")} % lie
                between, and the rule as described does not yield them. The study omits the level at which
                its boiler stops: the table has 20 %, and a full tank gives {number(filling["chp"], 1)} %.""",
                f"""**Scenario a: foresight.** The engine starts {ours("base", "chp_starts")} times instead of
                {theirs("scenarios", "a", "chp_starts")}, and earns
                {ours("base", "mean_realised_price_epex", 1)} instead of
                {theirs("reference", "a", "mean_realised_price_epex", 1)} EUR/MWh. The year's result is
                {ours("base", "operating_result_1")} against {theirs("reference", "a", "operating_result_1")}
                EUR.""",
            ]
        ),
    ]
