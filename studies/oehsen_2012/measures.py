"""From a re-dispatch to the quantities that the thesis prints, under the names of published.csv."""

import numpy as np
import pandas as pd
import xarray as xr

from expansion.case.loading import Case
from studies.oehsen_2012 import evaluation as ev

Measures = dict[tuple[str, str], float]  # by quantity and technology; the latter is empty for a total
_TWH, _GW = 1e6, 1e3


class Year:
    """Hourly sums over technologies by name or tag, in MW."""

    def __init__(self, case: Case, result: xr.Dataset) -> None:
        self.spec, self.year = case.spec, case.years[0]
        self.result = result.squeeze(["year", "region"], drop=True)
        self.weight = result["weight"].values

    def named(self, label: str) -> list[str]:
        return [name for name, entry in self.spec.technologies.items() if label in (name, *entry.tags)]

    def flow(self, variable: str, *labels: str) -> np.ndarray:
        names = [name for label in labels for name in self.named(label)]
        own = self.result.indexes["technology"].isin(names)
        return self.result.variables[variable].transpose("hour", "technology").values[:, own].sum(axis=1)

    def twh(self, hourly: np.ndarray) -> float:
        return float(self.weight @ hourly) / _TWH

    def total(self, variable: str, *labels: str) -> float:
        return self.twh(self.flow(variable, *labels))

    @property
    def chp_heat(self) -> np.ndarray:
        return self.result["coproduct_output"].sum("coproduct").values

    @property
    def pumped_hydro(self) -> float:
        """What its turbines deliver, in TWh."""
        return self.total("output", "pumped_hydro") + self.total("charge", "pumped_hydro")


def plants_of(year: Year) -> pd.DataFrame:
    """By class of plant, as in Tables 5.1 to 5.6. Capital is in million EUR a year."""
    result, rows = year.result, []
    for name in year.named("dispatched"):
        entry = year.spec.technologies[name]
        assert entry.kind == "converter"
        heat = result["coproduct_output"].isel(coproduct=(result["coproduct_technology"] == name).values)
        networks = heat["coproduct_carrier"].values
        starts = result["unit_starts"].values[result["unit_technology"].values == name]
        per_start = entry.commitment.starts[0].fuel.number(year.year) if entry.commitment else 0.0
        start_fuel = year.total("started_capacity", name) * per_start
        electricity, chp_heat = year.total("output", name), year.twh(heat.sum("coproduct").values)
        ratio = entry.extraction.back_pressure.number(year.year) if entry.extraction else np.nan
        capital = result["technology_cost"].sel(technology=name, component=["investment", "fixed"])
        rows.append(
            {
                "class": entry.tags[1] if len(entry.tags) > 1 else name,
                "electricity": electricity,
                "uncoupled": electricity - ratio * chp_heat,
                "chp_heat": chp_heat,
                "load": year.twh(result["demand"].sel(carrier=networks).sum("carrier").values),
                "boiler": year.total("output", *(f"{network}_boiler" for network in networks)),
                "heater": year.total("output", *(f"{network}_heater" for network in networks)),
                "operating_fuel": year.total("input", name) - start_fuel,
                "start_fuel": start_fuel,
                "most_starts": starts.max(initial=0),
                "capital": float(capital.sum()) / 1e6,
            }
        )
    classes = pd.DataFrame(rows).groupby("class")
    return classes.sum().assign(most_starts=classes["most_starts"].max())


def measure(year: Year, scenario: str) -> Measures:
    plants = plants_of(year)
    taken = year.flow("input", "electrolyser")
    electrolysis = np.minimum(taken, ev.ELECTROLYSER_SIZE[scenario] * _GW)
    fuel = plants["operating_fuel"] + plants["start_fuel"]
    coal = float(fuel.filter(like="coal").sum())
    hydrogen = ev.ELECTROLYSER * year.twh(electrolysis)
    balance = ev.Balance(scenario, fuel.sum() - coal, year.total("input", "boiler"), coal, hydrogen)
    turbined = year.pumped_hydro
    pumped_hydro = ev.capital_cost(ev.PUMPED_HYDRO_SIZE, 600, 0, 50) / 10  # Table 5.7
    electrolyser = ev.capital_cost(ev.ELECTROLYSER_SIZE[scenario], 720, 16, 20) / 10

    table = plants.assign(
        boiler_share=100 * plants["boiler"] / plants["load"],
        heater_share=100 * plants["heater"] / plants["load"],
        levelised_cost=ev.net_costs(plants) / plants["electricity"].where(plants["electricity"] > 0),
    )
    measures: Measures = {(str(q), str(name)): v for q in table for name, v in table[q].items()}
    measures |= {
        ("electricity", "pumped_hydro_turbine"): turbined,
        ("electricity", "electric_heater"): year.total("input", "heater"),
        ("electricity", "electrolyser"): year.twh(electrolysis),
        ("electricity", "unused_surplus"): year.twh(taken - electrolysis),
        ("levelised_cost", "pumped_hydro"): _ratio(pumped_hydro, turbined),
        ("levelised_cost", "electrolyser"): _ratio(electrolyser, year.twh(electrolysis)),
    }
    must_run = year.total("output", "must_run") - _exchange(year)
    cost = ev.net_costs(plants).sum() + ev.MUST_RUN_COST * must_run + pumped_hydro
    cost += electrolyser - ev.GAS_PRICE * hydrogen if scenario == "C" else 0.0
    totals = {
        **_residual(year),
        **_chp(year, plants),
        **_emissions(balance, fuel),
        **_renewables(plants, balance, must_run),
        **_hydrogen(year, balance, electrolysis),
        "system_electricity_cost": cost / (must_run + plants["electricity"].sum()),
        "thermal_generation": plants["electricity"].sum(),
        "gas_turbine_electricity": year.total("output", "gas_turbine"),
        "pumped_hydro_generation": turbined,
        "pumping_electricity": year.total("charge", "pumped_hydro"),
        "pumped_hydro_losses": -year.total("output", "pumped_hydro"),
        "heat_pump_electricity": year.total("input", "heat_pump"),
        "heat_pump_electricity_with_load_management": year.total("input", "heat_pump"),
        "coal_condensing_units_run": _units_run(year, "coal_condensing").sum(),
        "extraction_units_never_run": (~_units_run(year, "ccgt_extraction", "coal_extraction")).sum(),
        "start_fuel_share": 100 * plants["start_fuel"].sum() / fuel.sum(),
    }
    return measures | {(name, ""): float(value) for name, value in totals.items()}


def _ratio(amount: float, base: float) -> float:
    return amount / base if base > 0 else np.nan


def _exchange(year: Year) -> float:
    """Net exports. The thesis counts its imports among the must-run renewables."""
    power = year.spec.demands["exchange"].power
    assert power
    return year.twh(np.asarray(power.at(year.year)))


def _units_run(year: Year, *labels: str) -> np.ndarray:
    own = year.result["unit_technology"].isin([name for label in labels for name in year.named(label)])
    return year.result["unit_running_hours"].values[own.values] > 0


def _residual(year: Year) -> dict[str, float]:
    before = year.result["demand"].sel(carrier="electricity").values - year.flow("output", "must_run")
    after = before + year.flow("input", "heat_pump")
    networks = year.result["technology_carrier"].sel(technology=year.named("boiler")).values
    heat = year.result["demand"].sel(carrier=networks).sum("carrier").values
    biogas = year.flow("output", "biogas_offgrid_chp", "biogas_offgrid_power_only")
    return {
        "positive_residual_energy_before_heat_pumps": year.twh(before.clip(min=0)),
        "negative_residual_energy_before_heat_pumps": -year.twh(before.clip(max=0)),
        "positive_residual_energy_after_heat_pumps": year.twh(after.clip(min=0)),
        "negative_residual_energy_after_heat_pumps": -year.twh(after.clip(max=0)),
        "negative_residual_hours_after_heat_pumps": float(year.weight @ (after < 0)),
        "chp_heat_demand_in_positive_residual_hours": 100 * year.twh(heat * (after > 0)) / year.twh(heat),
        "offgrid_biogas_electricity": year.twh(biogas),
        "offgrid_biogas_electricity_in_surplus_hours": year.twh(biogas * (after < 0)),
        "annual_peak_load": float(after.max()) / _GW,
    }


def _chp(year: Year, plants: pd.DataFrame) -> dict[str, float]:
    chp, extraction = plants[plants["load"] > 0].sum(), plants.filter(like="extraction", axis=0).sum()
    solar = year.total("output", "solar_heat")
    left = (chp["load"] - solar) / 100
    return {
        "chp_heat": chp["chp_heat"],
        "boiler_heat": chp["boiler"],
        "electric_heater_heat": chp["heater"],
        "solar_heat": solar,
        "chp_share_of_heat_load": chp["chp_heat"] / left,
        "boiler_share_of_heat_load": chp["boiler"] / left,
        "electric_heater_share_of_heat_load": chp["heater"] / left,
        "chp_electricity": chp["electricity"],
        "dispatchable_chp_electricity": chp["electricity"] - chp["uncoupled"],
        "chp_share_of_dispatched_electricity": (
            100 * (chp["electricity"] - chp["uncoupled"]) / plants["electricity"].sum()
        ),
        "uncoupled_extraction_electricity": chp["uncoupled"],
        "uncoupled_share_of_extraction_electricity": 100
        * _ratio(chp["uncoupled"], extraction["electricity"]),
    }


def _emissions(balance: ev.Balance, fuel: pd.Series) -> dict[str, float]:
    reformer_gas = balance.reformed_hydrogen / ev.REFORMER
    plants = ev.GAS_CO2 * balance.fossil_plant_gas + ev.COAL_CO2 * balance.coal
    return {
        "gas_for_power_and_chp": balance.plant_gas,
        "plant_gas": balance.plant_gas,
        "fossil_gas_for_power_and_chp": balance.fossil_plant_gas,
        "hard_coal": balance.coal,
        "boiler_gas": balance.boiler_gas,
        "hydrogen_from_reforming": balance.reformed_hydrogen,
        "reformer_gas": reformer_gas,
        "boiler_and_reformer_gas": balance.boiler_gas + reformer_gas,
        "co2_coal_extraction": ev.COAL_CO2 * fuel["coal_extraction"],
        "co2_coal_backpressure": ev.COAL_CO2 * fuel["coal_backpressure"],
        "co2_coal_total": ev.COAL_CO2 * balance.coal,
        "co2_fossil_gas_in_plants": ev.GAS_CO2 * balance.fossil_plant_gas,
        "co2_plants": plants,
        "co2_boilers": ev.GAS_CO2 * balance.boiler_gas,
        "co2_plants_and_boilers": plants + ev.GAS_CO2 * balance.boiler_gas,
        "co2_reforming": ev.GAS_CO2 * reformer_gas,
        "co2_total": balance.co2(),
        "co2": balance.co2(),
        "co2_with_68_pct_reformer": balance.co2(reformer=0.68),
    }


def _renewables(plants: pd.DataFrame, balance: ev.Balance, must_run: float) -> dict[str, float]:
    names = plants.index.str
    off_grid = plants["operating_fuel"][names.startswith("biogas")].sum()
    in_grid = _ratio(ev.BIOGENIC_GAS - off_grid, balance.plant_gas - off_grid)
    biogenic = np.select([names.startswith("biogas"), names.startswith("coal")], [1.0, 0.0], in_grid)
    delivered = 1 - np.where(names.startswith("ccgt"), ev.DISTRICT_LOSS, ev.LOCAL_LOSS)
    electricity, heat = float(biogenic @ plants["electricity"]), biogenic * plants["chp_heat"]
    final_heat = ev.OTHER_RENEWABLE_HEAT + float(heat @ delivered)
    return {
        "biogenic_share_of_grid_gas": 100 * in_grid,
        "hydrogen_share_of_grid_gas_burnt": 100 * _ratio(balance.hydrogen, balance.plant_gas - off_grid),
        "electricity_from_biogenic_gas": electricity,
        "fossil_net_electricity": plants["electricity"].sum() - electricity,
        "renewable_electricity_total": must_run + electricity,
        "renewable_share_of_electricity": 100
        * (must_run + electricity)
        / (must_run + plants["electricity"].sum()),
        "biogenic_chp_heat": heat.sum(),
        "biogenic_chp_heat_after_network_losses": float(heat @ delivered),
        "renewable_final_heat": final_heat,
        "renewable_share_of_final_heat": 100 * final_heat / ev.FINAL_HEAT,
    }


def _hydrogen(year: Year, balance: ev.Balance, electrolysis: np.ndarray) -> dict[str, float]:
    """Cars withdraw it steadily in A, and the gas plants as they burn in C."""
    on_gas = [
        n for n in year.named("dispatched") if year.result["technology_input"].sel(technology=n) == "gas"
    ]
    use = year.flow("input", *on_gas) if balance.scenario == "C" else np.ones(len(electrolysis))
    return {
        "electrolysis_electricity": year.twh(electrolysis),
        "electrolytic_hydrogen": balance.hydrogen,
        "electrolyser_peak_without_limit": float(year.flow("input", "electrolyser").max()) / _GW,
        "net_hydrogen_store_needed": ev.hydrogen_store(ev.ELECTROLYSER * electrolysis, use) / _TWH,
    }
