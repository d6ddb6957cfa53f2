"""The scenario file's `[trip]`."""

from typing import Annotated

from pydantic import Field

from shipsim.core.description import Description, Name, NonNegative, Number, Positive


class Trip(Description):
    """What `shipsim trip` varies, and what it reckons with. `run` takes no notice of it."""

    cruise_leg: Name | None = None
    """The leg whose lever is varied. Default: the one with `rest_of_distance`, or the longest."""
    levers: Annotated[
        tuple[Annotated[Number, Field(gt=0, le=1)], ...], Field(min_length=1, max_length=50)
    ] = (0.5, 0.6, 0.7, 0.8, 0.9, 1.0)
    """Those to try, as fractions of full ahead: notch 7 of 10 is 0.7."""
    deadline_h: Positive | None = None
    """The longest that the whole trip may take."""
    trips_per_year: Positive | None = None
    """For the year's fuel and its cost."""
    fuel_price_per_t: NonNegative | None = None
    """One price for all fuels, in any currency. Default: the prices of the ship's `fuels`."""
