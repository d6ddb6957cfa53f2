"""The loads that follow an order or the weather, rather than the hotel load."""

from collections.abc import Sequence

from shipsim.components.thruster.unit import thruster_powers
from shipsim.documents.operation import Operation
from shipsim.environment.sea import sea_for
from shipsim.system.vessel import Vessel
from shipsim.units import KN


def with_consumers(
    vessel: Vessel, hotel: Sequence[float], operation: Operation, speed: float
) -> list[float]:
    """The power of each of the vessel's loads. The consumers are the last of them."""
    thrust = (operation.thruster_kn or 0.0) * KN
    own = thruster_powers(vessel.thrusters, thrust, speed, vessel.notes)
    if vessel.hull.rotors:
        sails = sea_for(vessel.hull, operation).sails
        own += [float(each.power(speed)) for each in sails] or [0.0] * len(vessel.hull.rotors)
    elif operation.rotors:
        vessel.notes.warn("rotors is not used, as the ship has no rotor_sails.")
    return [*hotel[: len(hotel) - len(own)], *own]
