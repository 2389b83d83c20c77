import pytest
from pytest import approx

import expansion
from expansion.errors import InputError
from expansion.indicators import accounts, marginal_cost
from tests.helpers import make_case

TOWN = """
carriers: {electricity: {}, heat: {}}
time: {stands_for: itself}
fuels: {gas: {price: 20, co2: 0.2}}
policy: {co2_price: 50}
demands:
  heat: {carrier: heat, power: 10}
  pumps: {carrier: electricity, power: 2}
technologies:
  chp:
    kind: converter
    input: gas
    output: electricity
    capacity: 8
    efficiency: 0.4
    coproducts: {heat: 0.5}
    input_tax: 2
    variable_cost: 6
    bonus: {rate: 15}
    commitment: {min_load: 1, start_cost: 5, initial: {online: false}}
  boiler: {kind: converter, input: gas, output: heat, capacity: 10, efficiency: 0.8, input_tax: 6}
  exchange: {kind: market, carrier: electricity, price: [100, -10], variable_cost: 3}
"""


@pytest.fixture(scope="module")
def town():
    return make_case(TOWN)


def items(dataset):
    return {name: array.squeeze().values.tolist() for name, array in dataset.items()}


def total(case, **options):
    return marginal_cost(case, "chp", **options)["total"].squeeze().values.tolist()


def test_marginal_cost_by_item(town):
    """A MWh takes 2.5 MWh of gas and gives 1.25 MWh of heat, which the boiler makes at 36 / 0.8 = 45."""
    assert items(marginal_cost(town, "chp", displaces="boiler")) == approx(
        {
            "maintenance": 6,
            "fuel": 50,
            "taxes": 5,
            "co2": 25,
            "bonus": -15,
            "heat_credit": -56.25,
            "total": 14.75,
        }
    )
    assert total(town) == approx(71)


def test_the_plan_runs_the_plant_just_above_its_marginal_cost(town):
    plan = expansion.plan(town.set({"technologies.exchange.price": [14.74, 14.76], "demands.pumps": None}))
    assert plan["output"].sel(technology="chp").squeeze().values == approx([0, 8], abs=1e-3)


def test_marginal_cost_follows_years_regions_and_hours(town):
    """A euro on gas adds 2.5 - 1.25 / 0.8 = 0.9375; the CO2 price of 2040 puts 10 EUR on it."""
    changes = {"years": [2030, 2040], "regions": ["a", "b"], "policy.co2_price": {2040: 50}}
    cost = marginal_cost(
        town.set(changes | {"fuels.gas.price": {"a": 20, "b": [20, 36]}}), "chp", displaces="boiler"
    )
    assert cost["total"].sel(region="b").values.ravel() == approx([5.375, 20.375, 14.75, 29.75])
    assert cost["total"].sel(region="a", year=2040).values == approx([14.75, 14.75])
    assert cost["maintenance"].dims == ("year", "region")


@pytest.mark.parametrize(
    ("max_heat", "expected"),
    [(None, 80 / 0.8 - 9 - 45 / 0.8), (0.5, 80 / 0.9 - 9 - 45 * 0.5 / 0.9)],
)
def test_an_extraction_turbine_is_taken_at_its_most_heat(town, max_heat, expected):
    """A MW burns 80 EUR. It gives 1 / (0.8 + 0.2) MW of heat and 0.8 MW of power, or else 0.5 and 0.9."""
    extraction = {"carrier": "heat", "power_loss": 0.2, "back_pressure": 0.8}
    extraction |= {"max_heat": max_heat} if max_heat else {}
    case = town.set({"technologies.chp.coproducts": None, "technologies.chp.extraction": extraction})
    assert total(case, displaces="boiler") == approx(expected)
    assert total(case) == approx(71)


def test_the_cost_of_being_online_and_capture_count(town):
    """2.5 MWh of gas: 55 for fuel and tax, 0.125 t emitted at 50, 0.375 t captured at 20."""
    top = {"load": 1, "cost": 1}
    commitment = {"min_load": 0.5, "no_load_cost": 2, "curve": [{"load": 0.5, "efficiency": 0.3}, top]}
    changes = {"commitment": commitment, "capture_rate": 0.75, "capture_cost": 20}
    case = town.set({f"technologies.chp.{key}": value for key, value in changes.items()})
    assert total(case, displaces="boiler") == approx(55 + 6.25 + 7.5 + (6 + 1 + 2) - 15 - 56.25)


def test_heat_that_may_be_dumped_is_never_a_burden(town):
    """The other source is paid 30 and pays 0.2 t at 50, so 1.25 MWh of heat lose 25."""
    case = town.set(
        {
            "technologies.boiler": {
                "kind": "supply",
                "output": "heat",
                "capacity": 10,
                "variable_cost": -30,
                "co2": 0.2,
            }
        }
    )
    assert total(case, displaces="boiler") == approx(96)
    assert total(case.set({"technologies.chp.dump_coproducts": True}), displaces="boiler") == approx(71)


@pytest.mark.parametrize(
    ("changes", "technology", "displaces", "message"),
    [
        ({}, "chpp", None, "Did you mean 'chp'"),
        ({}, "exchange", None, "no supply or converter 'exchange'"),
        ({}, "boiler", "chp", "no coproduct of 'boiler'"),
        ({"technologies.boiler.input": "electricity"}, "chp", "boiler", "known only from a result"),
        ({"technologies.boiler.coproducts": {"electricity": 0.1}}, "chp", "boiler", "has coproducts itself"),
        (
            {"regions": ["a", "b"], "technologies.boiler.regions": ["a"]},
            "chp",
            "boiler",
            "does not exist in b",
        ),
    ],
)
def test_marginal_cost_refuses_what_it_cannot_know(town, changes, technology, displaces, message):
    with pytest.raises(InputError, match=message):
        marginal_cost(town.set(changes), technology, displaces=displaces)


def test_accounts_of_a_redispatch(town):
    """First hour: the engine starts, burns 20 MWh and sells 6 of its 8 MWh at 100.

    Second hour: the boiler burns 12.5 MWh, and 2 MWh are bought at -10 plus the fee of 3.
    """
    result = expansion.redispatch(town, expansion.plan(town))
    books = accounts(town, result)
    assert items(books) == approx(
        {
            **{"sales": 600, "purchases": 14, "bonus": 120, "fuel": -650, "taxes": -115, "co2": -325},
            **{"maintenance": -48, "starts": -40, "capital": 0, "result": -444},
        },
        abs=1e-3,
    )
    assert books["result"].attrs["units"] == "EUR"
    each = accounts(town, result, by_technology=True)["result"].squeeze().to_series().to_dict()
    assert each == approx({"chp": -608, "boiler": -450, "exchange": 614}, abs=1e-3)


def test_accounts_of_a_coarse_year_with_capital_and_a_supply_curve(town):
    """At the mean price of 45 the engine runs for 8760 h: 175,200 MWh of gas, 75,200 of them 1 EUR dearer."""
    case = town.set(
        {
            "time": None,
            "fuels.gas.steps": [{"above": 100_000, "surcharge": 1}],
            "technologies.boiler.investment_cost": 1000,
            "technologies.boiler.fixed_cost": 7,
            "technologies.boiler.lifetime": 20,
        }
    )
    plan = expansion.plan(case, resolution="2h")
    books = items(accounts(case, plan))
    assert books["sales"] == approx(6 * 45 * 8760)
    assert books["fuel"] == approx(-175_200 * 20 - 75_200)
    assert books["maintenance"] == approx(-48 * 8760 - 70)
    assert books["capital"] == approx(-500)
    assert books["result"] == approx(-plan["total_cost"].item())


def test_unserved_demand_is_no_payment(town):
    """Without the engine and with half the boiler: 2 * 5 MWh at 45, and 2 MWh each at 103 and -7."""
    changes = {
        "technologies.chp": None,
        "technologies.boiler.capacity": 5,
        "carriers.heat.unserved_cost": 900,
    }
    case = town.set(changes)
    assert accounts(case, expansion.plan(case))["result"].item() == approx(-450 - 192)


@pytest.mark.parametrize("price", [[90, -10], [100, -10, 5], None])
def test_accounts_refuse_another_case(town, price):
    other = town.set({"technologies.exchange.price": price} if price else {"technologies.exchange": None})
    with pytest.raises(InputError, match="did not trade on 'exchange'"):
        accounts(other, expansion.plan(town))
