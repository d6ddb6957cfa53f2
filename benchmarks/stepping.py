"""What a one-second step of `Simulation` costs."""

import time

import shipsim

STEPS = 3000


def cost_ms(ship, each_step=None, steps=STEPS, **order):
    simulation = shipsim.Simulation(ship, 8)
    simulation.order(speed_knots=10.5, name="Passage", **order)
    simulation.advance(1)
    start = time.perf_counter()
    for step in range(steps):
        if each_step:
            each_step(simulation, step)
        simulation.advance(1)
    return 1e3 * (time.perf_counter() - start) / steps


def set_battery(simulation, step):
    simulation.set_battery_power("battery", 100 + step % 50)


def give_order(simulation, step):
    simulation.order(speed_knots=10 + step % 50 / 100, name="Passage")


def main():
    waves = {"wave_height_m": 2.0, "wave_period_s": 9.0, "resolve_waves": True}
    print("With no new order (target: under 0.3 ms)")
    for ship in ("tanker", "ferry", "ddg51"):
        print(f"  {ship}: {cost_ms(ship):.3f} ms")
    print(f"  tanker in 30 resolved waves: {cost_ms('tanker', **waves):.3f} ms")
    print(f"With the ferry's battery set at each step: {cost_ms('ferry', set_battery, 600):.2f} ms")
    print(
        f"With a new speed for the tanker at each step: {cost_ms('tanker', give_order, 600):.2f} ms"
    )


if __name__ == "__main__":
    main()
