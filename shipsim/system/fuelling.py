"""An operation's fuels and heat demand, laid over the steady power flow."""

from dataclasses import replace

import numpy as np

from shipsim.components.boiler.unit import BoilerUnit
from shipsim.components.fuel.firing import Firing
from shipsim.components.fuel.unit import known_fuels
from shipsim.components.unit import FuelBurner, UnitState
from shipsim.documents.operation import Operation
from shipsim.errors import refuse, suggest
from shipsim.physics.elementwise import minimum
from shipsim.physics.law import Values
from shipsim.system.flows import PowerFlow
from shipsim.system.vessel import Vessel
from shipsim.units import KW


def ordered_firings(vessel: Vessel, operation: Operation) -> dict[str, Firing]:
    """For each burner, by name. Refuses a fuel that one cannot burn, and heat with no source."""
    if operation.heat_load_kw and not vessel.has_heat_source:
        cause = f"nothing supplies these {operation.heat_load_kw:,.0f} kW of heat"
        raise refuse("heat_load_kw", cause, "Add [[boilers]], or heat_recovery to an engine.")
    wanted = _wanted(vessel, operation)
    unable = [u for u in vessel.burners if u.name in wanted and wanted[u.name] not in u.firings]
    if unable:
        first, fuels = unable[0], known_fuels(vessel.ship.fuels)
        if (name := wanted[first.name]) not in fuels:
            raise refuse("fuel", f"there is no fuel '{name}'", suggest(name, fuels))
        *more, last = (unit.name for unit in unable if wanted[unit.name] == name)
        names = f"{', '.join(more)} and {last}" if more else last
        raise refuse(
            "fuel",
            f"{names} cannot burn {name}",
            f"{first.name} can burn {', '.join(first.firings)}. Name the units that are to "
            f'change, as in fuel = {{ NAME = "{name}" }}, or add it to their other_fuels.',
        )
    return {unit.name: unit.firing(wanted.get(unit.name)) for unit in vessel.burners}


def _wanted(vessel: Vessel, operation: Operation) -> dict[str, str]:
    order = operation.fuel or {}
    if isinstance(order, str):
        engines = [u for u in vessel.burners if u.fuel_system and not isinstance(u, BoilerUnit)]
        others = [unit for unit in vessel.burners if order in unit.firings]
        return {unit.name: order for unit in (*engines, *others) or vessel.burners}
    groups = {spec.name: spec.unit_names for spec in vessel.ship.generator_sets}
    names = [unit.name for unit in vessel.burners]
    for name in order:
        if name not in names and name not in groups:
            cause = f"no engine, set or boiler is named '{name}'"
            raise refuse("fuel", cause, suggest(name, dict.fromkeys([*names, *groups])))
    in_groups = {unit: fuel for name, fuel in order.items() for unit in groups.get(name, ())}
    return in_groups | dict(order)


def fuelled(flow: PowerFlow, operation: Operation) -> PowerFlow:
    """The same loads on the fuels that are ordered, and with the boilers that the heat needs."""
    vessel = flow.vessel
    if not (operation.fuel or operation.heat_load_kw or vessel.has_gas_engines):
        return flow
    firings = ordered_firings(vessel, operation)

    def fired(state: UnitState) -> UnitState:
        unit = state.unit
        return unit.fired(state, firings[unit.name]) if isinstance(unit, FuelBurner) else state

    demand = (operation.heat_load_kw or 0.0) * KW
    recovered = minimum(demand, sum((_exhaust_heat(state) for state in flow.burners), 0.0))
    lack, boilers = demand - recovered, []
    for boiler in vessel.all(BoilerUnit):
        if np.any((heat := minimum(lack, boiler.rated_power)) > 0):
            boilers.append(fired(boiler.giving(heat)))
            lack = lack - heat
    return replace(
        flow,
        engines=[fired(state) for state in flow.engines],
        sources=[fired(state) for state in flow.sources],
        boilers=boilers,
        heat_demand=demand,
        recovered_heat=recovered,
        unmet_heat=lack,
    )


def _exhaust_heat(state: UnitState) -> Values:
    system = state.unit.fuel_system if isinstance(state.unit, FuelBurner) else None
    return system.recovery(state.input_power) if system and system.recovery else 0.0
