"""The study's own way of working, on our load and price: a rule without foresight, and a layered tank.

It shares no equation with the package, and serves to tell the effect of optimising from that of reducing the
tank to an energy store. The thesis's flow chart is not available, so the rule follows its prose (Sec. 3.4).
Heat is in MW and MWh, time in hours.
"""

import math
from dataclasses import dataclass

import numpy as np

HOT, COLD, AMBIENT = 90.0, 60.0, 10.0
EMPTY, FULL, RESUME = 0.0099, 0.9899, 0.9649  # levels
BOILER_START = 0.2
_HEIGHT, _LAYERS = 8.0, 150
_WATER = 4180 / 3.6e6  # MWh/(m3 K)
_WALL, _CONDUCTIVITY = 0.0792e-6, 1.3e-6  # MW/(m2 K), MW/(m K); Eq. 3.9, Table 3.1
_MOST_FLOW = 55 * 3.6  # m3/h
_USABLE = 84.99


@dataclass(frozen=True)
class Plant:
    heat: float  # of the engine, at full load
    least_heat: float
    threshold: float  # the price above which it runs
    start_hours: tuple[float, float, float]  # hot, warm and cold
    volume: float
    initial_level: float
    biomass: float = 0.0
    biomass_stop: float = BOILER_START  # the level, which the study does not give


class LayeredTank:
    """Eq. 3.4 to 3.12. The first layer is the top one, and only water above 85 degC counts in the level."""

    def __init__(self, volume: float, level: float) -> None:
        self.temperature = np.where(np.arange(_LAYERS) < level * _LAYERS, HOT, COLD)
        base, thickness = volume / _HEIGHT, _HEIGHT / _LAYERS
        self._layer = volume / _LAYERS
        surface = np.full(_LAYERS, 2 * math.sqrt(math.pi * base) * thickness)
        surface[[0, -1]] += base
        self._cooling = _WALL * surface / (_WATER * self._layer)
        self._conduction = _CONDUCTIVITY / (_WATER * thickness**2)

    @property
    def level(self) -> float:
        return int(np.count_nonzero(self.temperature > _USABLE)) / _LAYERS

    def exchange(self, offered: float, step: float) -> float:
        """Takes what it can of the power offered, or gives if that is negative. Returns what it took."""
        layers = self.temperature
        spread = max(HOT - layers[-1] if offered > 0 else layers[0] - COLD, 1e-9)
        flow = min(abs(offered) / (_WATER * spread), _MOST_FLOW)
        moved, rise = flow * step / self._layer, layers[:-1] - layers[1:]
        change, conducted = self._cooling * step * (AMBIENT - layers), self._conduction * step
        change[1:] += rise * (conducted + moved * (offered > 0))
        change[:-1] -= rise * (conducted + moved * (offered < 0))
        change[0 if offered > 0 else -1] += moved * (HOT - layers[0] if offered > 0 else COLD - layers[-1])
        self.temperature = np.sort(layers + change)[::-1]
        return math.copysign(flow * _WATER * spread, offered)


class MixedTank:
    """The energy store of the case: all that it holds above the return temperature can be used."""

    def __init__(self, volume: float, level: float) -> None:
        self.level, self._energy = level, volume * _WATER * (HOT - COLD)
        base = volume / _HEIGHT
        self._loss = _WALL * (2 * base + 2 * math.sqrt(math.pi * base) * _HEIGHT)

    def exchange(self, offered: float, step: float) -> float:
        loss = self._loss * (COLD + self.level * (HOT - COLD) - AMBIENT)
        self.level += (offered - loss) * step / self._energy
        return offered


def simulate(
    plant: Plant, load: np.ndarray, price: np.ndarray, kind: type[LayeredTank | MixedTank]
) -> dict[str, float]:
    """Each source's share of the heat made, in per cent."""
    tank = kind(plant.volume, plant.initial_level)
    # At most one layer may move in a step (Eq. 3.5). The study's standard step is 180 s.
    per_hour = 20 if plant.volume < 10_000 else 4
    step, made = 1 / per_hour, dict.fromkeys(("chp", "biomass_boiler", "gas_boiler"), 0.0)
    is_full = boiler_runs = False
    off_for = wait = 0.0
    for demand, pays in np.repeat(np.column_stack([load, price > plant.threshold]), per_hour, 0).tolist():
        level = tank.level
        is_full = level >= (RESUME if is_full else FULL)
        boiler_runs = level < (plant.biomass_stop if boiler_runs else BOILER_START)
        engine, biomass = 0.0, plant.biomass * boiler_runs
        if not pays or (is_full and demand < plant.least_heat):
            off_for += step
            wait = plant.start_hours[(off_for >= 8) + (off_for > 48)]
        elif wait > step / 2:
            wait -= step
        else:
            engine, off_for = min(demand, plant.heat) if is_full else plant.heat, 0.0
        surplus = engine + biomass - demand
        left = surplus - tank.exchange(max(surplus, 0.0) if level < EMPTY else surplus, step)
        made["chp"] += engine - max(left, 0.0)
        made["biomass_boiler"] += biomass
        made["gas_boiler"] += max(-left, 0.0)
    return {name: 100 * heat / sum(made.values()) for name, heat in made.items()}
