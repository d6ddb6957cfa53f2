"""The energies that many parts add to. One total for all is cheaper than one for each."""

from shipsim.core.equation import Stage, equation
from shipsim.core.record import Record, gathered, total
from shipsim.physics.smooth import ramp_between


class ShipTotals(Record):
    single = True

    delivered_work: float = total("delivered_power")
    delivered_power: float = gathered()
    transmission_loss: float = total("transmission_loss_rate")
    transmission_loss_rate: float = gathered()
    clutch_loss: float = total("clutch_loss_rate")
    clutch_loss_rate: float = gathered()
    braking_loss: float = total("braking_loss_rate")
    braking_loss_rate: float = gathered()
    engine_drag: float = total("engine_drag_rate")  # of engines that their shafts turn
    engine_drag_rate: float = gathered()
    starting_work: float = total("starting_power")
    starting_power: float = gathered()
    service_energy: float = total("service_power")
    service_power: float = gathered()
    useful_energy: float = total("useful_power")
    useful_power: float = gathered()
    unserved_energy: float = total("unserved_power")
    unserved_power: float = gathered()

    highest_load: float = gathered()  # of any engine or motor, as a fraction of its limit
    time_at_limit: float = total("at_limit")
    at_limit: float


@equation(Stage.ACCELERATE)
def time_at_limit(totals: ShipTotals) -> None:
    totals.at_limit = ramp_between(totals.highest_load, 0.99, 0.997)
