"""The ship file's `[[shore_connections]]`."""

from shipsim.components.switchboard.schema import OnBus
from shipsim.core.description import NonNegative, Positive


class ShoreConnection(OnBus):
    """Feeds a bus at a berth where `shore_power` is set."""

    rated_power_kw: Positive
    """At the bus."""
    connect_time_s: NonNegative | None = None
    """From arrival until it is live."""
    price_per_kwh: NonNegative | None = None
    """Of the energy taken from the quay, in the currency of the fuels' prices."""
