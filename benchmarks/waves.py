"""What a new sea state costs, as in each hour of a 30-day passage."""

import time

import shipsim
from shipsim.documents.operation import Operation
from shipsim.environment.sea import sea_for
from shipsim.system.vessel import assemble

HOURS = 720


def weather(hour, method):
    return Operation(
        wave_method=method,
        wind_speed_knots=10 + hour % 20,
        wave_height_m=1 + hour / HOURS,
        wave_period_s=7 + hour / 300,
        wave_direction_deg=hour % 360,
        swell_height_m=1,
        swell_period_s=10 + hour / 500,
        swell_direction_deg=hour / 3,
        current_knots=1,
        current_direction_deg=50,
    )


def main():
    hull = assemble(shipsim.load("tanker")).hull
    print("With wind, wind sea, swell and a cross current")
    for method in ("snnm", "stawave_1"):
        first, *hours = (weather(hour, method) for hour in range(HOURS + 1))
        start = time.process_time()
        sea_for(hull, first)
        ready = time.process_time()
        for operation in hours:
            sea_for(hull, operation)
        each = 1e3 * (time.process_time() - ready) / HOURS
        print(f"  {method}: {each:.2f} ms each, after {1e3 * (ready - start):.0f} ms for the first")


if __name__ == "__main__":
    main()
