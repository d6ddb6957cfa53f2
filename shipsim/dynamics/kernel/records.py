"""All that the equations know, in SI units.

Each record lists what is fixed, what the discrete processes set, its states and totals (each
followed by its rate), and what is worked out on the way. A `*_table` is a position in the array
of packed tables.
"""

from shipsim.dynamics.kernel.record import Record

OPEN, SLIPPING, LOCKED = 0, 1, 2
OFF, MOTOR, GENERATOR = 0, 1, 2


class Ship(Record):
    density: float
    wake_table: int
    thrust_deduction_table: int
    rotative_efficiency_table: int

    epoch: float  # the time at which the present stretch of integration began
    mass: float  # with added mass
    resistance_table: int
    resistance_factor: float
    added_resistance_table: int
    current: float
    waves_table: int
    wave_count: int
    lever_order: float
    pilot_speed: float
    pilot_gain: float  # zero while the speed pilot is off
    pilot_reset: float
    on_track: int  # whether a log sets the speed

    speed: float
    acceleration: float
    pilot_trim: float
    pilot_trim_rate: float
    track_speed: float
    track_acceleration: float

    position: float
    ground_speed: float
    resistance_work: float
    resistance_power: float
    thrust_work: float
    thrust_power: float
    towing_work: float
    towing_power: float
    restraint_work: float
    restraint_power: float
    delivered_work: float
    delivered_power: float
    transmission_loss: float
    transmission_loss_rate: float
    clutch_loss: float
    clutch_loss_rate: float
    braking_loss: float
    braking_loss_rate: float
    starting_work: float
    starting_power: float
    service_energy: float
    service_power: float
    useful_energy: float
    useful_power: float
    unserved_energy: float
    unserved_power: float
    time_at_limit: float
    at_limit: float

    lever: float
    advance_speed: float
    resistance: float
    thrust: float
    highest_load: float  # of any engine or motor, as a fraction of its limit


class Line(Record):
    screws: float
    diameter: float
    thrust_table: int
    torque_table: int
    zero_thrust_pitch: float
    pitch_rate_limit: float
    pitch_lag: float
    inflow_factor: float
    rated_speed: float
    rated_torque: float
    speed_ramp: float
    shaft_loss_per_torque: float
    shaft_loss_per_speed: float
    shaft_loss_constant: float
    gear_loss_per_torque: float
    gear_loss_per_speed: float
    gear_loss_constant: float

    inertia: float
    direction: float  # in which the engines in gear turn it
    speed_law_table: int
    pitch_law_table: int
    min_speed: float
    max_speed: float
    safe_speed: float  # beyond this it overspeeds its engines or its generator
    min_pitch: float
    max_pitch: float
    governor_gain: float
    governor_reset: float
    load_control: float  # P/D per second and per unit of load; zero while it is off
    holds_attack_angle: int
    steady_inflow_angle: float
    brake: float

    speed: float
    acceleration: float
    speed_order: float
    speed_order_rate: float
    governor_integral: float
    governor_integral_rate: float
    pitch_order: float
    pitch_order_rate: float
    pitch: float
    pitch_rate: float

    turning: float  # speed without its sign
    thrust: float
    propeller_torque: float
    load_torque: float
    drive_torque: float
    engine_limit: float  # as torque at the shaft
    generators: float  # their number
    spare_power: float  # of the drives in gear
    shortfall: float  # torque that the governor asks for and does not get


class Share(Record):
    """A unit's part in the torque of a line, or in the power of an island."""

    group: int
    base_fraction: float  # negative for a unit that swings

    engagement: float  # from 0 to 1 as it takes up load
    engagement_rate: float

    capacity: float
    ready: float
    braking: float
    portion: float


class Engine(Record):
    line: int
    drive: int
    limit_table: int
    fuel_table: int
    nox_table: int
    gear_efficiency_table: int
    rated_speed: float
    min_speed: float
    max_speed: float
    inertia: float
    friction: float
    load_step: float
    rack_lag: float
    air_lag: float
    is_turbine: float

    derating: float
    running: float
    coupling: int
    ratio: float  # negative when geared or running astern
    synchronising: int
    starter_torque: float

    speed: float  # a state only while it is not locked to its line
    acceleration: float
    rack: float  # measured by the indicated torque that it gives at rated speed
    rack_rate: float
    air: float  # the torque that the air supply has caught up with
    air_rate: float

    fuel: float
    fuel_rate: float
    work: float
    power: float
    nox: float
    nox_rate: float

    torque_per_rack: float
    limit: float
    ready: float
    load: float
    slip: float


class Genset(Record):
    source: int
    brake_power_table: int
    fuel_table: int
    nox_table: int
    rated_speed: float
    capacity: float
    load_step: float
    air_lag: float

    derating: float
    running: float

    air: float  # the power that the air supply has caught up with
    air_rate: float

    fuel: float
    fuel_rate: float
    work: float
    power: float
    nox: float
    nox_rate: float
    output_energy: float
    output: float


class Machine(Record):
    line: int
    drive: int
    source: int
    drawn_table: int
    taken_table: int
    rated_power: float
    rated_speed: float

    mode: int

    motor_work: float
    motor_power: float
    drawn_energy: float
    drawn: float
    taken_work: float
    taken: float
    output_energy: float
    output: float

    allowance: float  # what it may draw from the bus
    torque_limit: float
    load: float


class Battery(Record):
    drain_table: int
    max_discharge: float
    max_charge: float
    empty: float

    island: int
    connected: float
    target: float

    charge: float
    charge_rate: float

    output_energy: float
    output: float
    discharged_energy: float
    discharging: float

    most_out: float
    most_in: float


class Shore(Record):
    source: int
    supplied_table: int
    capacity: float

    energy: float
    power: float
    output_energy: float
    output: float


class Island(Record):
    """Buses that are tied together."""

    service: float  # what the connected service loads draw
    useful: float  # the same, less the losses on the way to them
    asked: float  # what all would draw, shed and waiting ones too
    dropped: float  # the useful power of those that are shed
    discharge_above: float  # as a fraction of the generators' capacity
    charge_below: float

    firm: float  # the generators' and the shore's capacity
    ready: float  # the part of it that can be had at once
    most_out: float  # of the batteries
    most_in: float
    motor_rating: float
    motors: float  # what they draw
    starved: float  # what more they would draw if it were there
    demand: float  # what power management sizes the plant for
    supply: float
    shortfall: float  # of the service loads; negative while there is room


# In the order in which they lie in memory, after a header with the start of each and the end.
KINDS = (Ship, Line, Share, Share, Engine, Genset, Machine, Battery, Shore, Island)
