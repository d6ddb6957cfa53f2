"""What is usual for each kind of merchant ship."""

from typing import Literal, NamedTuple, TypeAlias

from shipsim.physics import merchant

HullKind: TypeAlias = Literal[
    "tanker",
    "bulk_carrier",
    "combination_carrier",
    "container_ship",
    "gas_carrier",
    "lng_carrier",
    "general_cargo",
    "refrigerated_cargo",
    "roro_cargo",
    "roro_passenger",
    "vehicle_carrier",
    "cruise_ship",
    "other",
]

FULL_BLOCK = 0.72
"""The block coefficient from which a hull counts as full."""

# The waterline's entrance and run over the length, each as slope·C_B + intercept (Kim, Esmailian
# and Steen 2022, from one transcription, in which the sign of the ro-pax's last figure is mended).
_Ends: TypeAlias = tuple[tuple[float, float], tuple[float, float]]
_TANKER = ((-0.7833, 0.8158), (-0.6875, 0.7821))
_BULK_CARRIER = ((-0.4904, 0.5814), (-1.04, 1.081))
_GAS_CARRIER = ((-0.4258, 0.5828), (-0.8447, 0.8244))
_GENERAL_CARGO = ((-1.061, 1.049), (-0.6722, 0.6952))
_CONTAINER_SHIP = ((-0.7414, 0.787), (1.247, -0.6726))
_ROPAX = ((-0.655, 0.7583), (2.731, -1.28))
_END_RANGE = (0.08, 0.5)


class MerchantKind(NamedTuple):
    windage_type: str
    ends: _Ends
    high_sided: bool = False
    """Whether still air drags on her as on a container ship, rather than as on a tanker."""
    full: bool | None = None
    """None where the block coefficient must tell."""

    def allowance(self, displacement_t: float, deadweight_t: float | None) -> float:
        """C_A with the drag of still air."""
        if self.high_sided:
            air = merchant.container_air_allowance(0.7 * displacement_t / 13)
        else:
            air = merchant.tanker_air_allowance(deadweight_t or 0.85 * displacement_t)
        return merchant.correlation_allowance(displacement_t) + air


MERCHANT_KINDS: dict[str | None, MerchantKind] = {
    "tanker": MerchantKind("tanker_loaded", _TANKER, full=True),
    "bulk_carrier": MerchantKind("tanker_loaded", _BULK_CARRIER, full=True),
    "combination_carrier": MerchantKind("tanker_loaded", _BULK_CARRIER, full=True),
    "container_ship": MerchantKind("container_ship_loaded", _CONTAINER_SHIP, True, full=False),
    "gas_carrier": MerchantKind("lng_tanker", _GAS_CARRIER),
    "lng_carrier": MerchantKind("lng_tanker", _GAS_CARRIER, high_sided=True),
    "general_cargo": MerchantKind("cargo_vessel_loaded", _GENERAL_CARGO),
    "refrigerated_cargo": MerchantKind("cargo_vessel_loaded", _GENERAL_CARGO),
    "roro_cargo": MerchantKind("ferry", _ROPAX, high_sided=True),
    "roro_passenger": MerchantKind("ferry", _ROPAX, high_sided=True),
    "vehicle_carrier": MerchantKind("car_carrier", _ROPAX, high_sided=True),
    "cruise_ship": MerchantKind("passenger_liner", _ROPAX, high_sided=True),
}


def waterline_ratio(kind: HullKind | None, block: float | None) -> float:
    """The waterline's length over that between perpendiculars."""
    usual = MERCHANT_KINDS.get(kind)
    full = usual.full if usual and usual.full is not None else (block or 0.0) >= FULL_BLOCK
    return 1.02 if full else 1.01


def entrance_and_run(kind: HullKind | None, block: float) -> tuple[float, float]:
    """Each over the length. A ship of no kind counts as a tanker if full, else as a cargo ship."""
    usual = MERCHANT_KINDS.get(kind)
    ends = usual.ends if usual else _TANKER if block >= FULL_BLOCK else _GENERAL_CARGO
    entrance, run = (min(max(m * block + c, _END_RANGE[0]), _END_RANGE[1]) for m, c in ends)
    return entrance, run
