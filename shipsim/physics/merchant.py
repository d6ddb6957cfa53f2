"""Kristensen and Lützen's allowances for merchant ships, from secondary transcriptions.

Kristensen, H. O. and Lützen, M. (2012). Prediction of resistance and propulsion power of ships.
Technical University of Denmark. Each allowance is a coefficient on ½·ρ·V² and the wetted area.
"""

import math


def correlation_allowance(displacement_t: float) -> float:
    """C_A."""
    size = math.log10(displacement_t)
    return max(0.5 * size - 0.1 * size**2, -0.1) / 1000


def tanker_air_allowance(deadweight_t: float) -> float:
    """C_AA, the drag of still air on a tanker or a bulk carrier."""
    return (0.07 if deadweight_t <= 55_000 else 0.05 if deadweight_t <= 200_000 else 0.04) / 1000


def container_air_allowance(teu: float) -> float:
    """C_AA of a container ship with room for so many twenty-foot boxes."""
    return float(max(0.28 * teu**-0.126, 0.09) / 1000)


def wetted_area_gain(length: float, breadth: float, container_ship: bool) -> float:
    """For each metre of draught, in m²."""
    return (2.4 if container_ship else 2.0) * (length + breadth)


def flatness_allowance(breadth: float, draught: float) -> float:
    """What a hull adds to C_R by being flatter than B/T = 2.5, after Guldhammer and Harvald."""
    return 0.16 * (breadth / draught - 2.5) / 1000
