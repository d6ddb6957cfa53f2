"""The report of a steady survey."""

from functools import partial
from typing import Any

import pandas as pd

from shipsim.report.content import Block, Plot, Report, Section, Table
from shipsim.report.plots import steady as draw
from shipsim.results import records
from shipsim.steady.survey import SteadyResult

_FEW_POINTS = 16
_SUPPLIES = ("battery_power_kw", "fuel_kg_per_h", "fuel_index_g_per_t_nmi")
_POINT_COLUMNS = [
    *("speed_knots", "shaft_rpm", "pitch_ratio", "delivered_power_kw", *_SUPPLIES),
    *("energy_conversion_effectiveness", "feasible"),
]
_SPARE = ["energy_conversion_effectiveness", "pitch_ratio", "shaft_rpm", "fuel_index_g_per_t_nmi"]
_INDICES = [*reversed(_SUPPLIES), "sfc_g_per_kwh", "delivered_power_kw"]
_FACTORS = [
    "energy_conversion_effectiveness",
    "engine_efficiency",
    "hub_distribution_factor",
    "transmission_efficiency",
    "propulsive_efficiency",
    "effective_power_effectiveness",
]
_HEADINGS = {
    "least_fuel_speed_knots": "Thriftiest speed",
    "least_fuel_feasible": "Feasible at it",
    "next_power": "Next best",
}


def page(result: SteadyResult) -> Report:
    points, modes = result.points, result.modes
    few = len(points) <= _FEW_POINTS or len(modes) == 1
    winners = result.winners if len(modes) > 1 else pd.DataFrame()
    none = [] if points["feasible"].any() else ["None of the speeds asked for can be sailed."]
    return Report(
        title=f"{result.name}: steady sailing",
        subtitle=f"Sea margin {100 * result.sea_margin:.3g} %, "
        f"hotel load {result.hotel_load_kw:,.0f} kW.",
        headline=_headline(modes),
        headings=_HEADINGS,
        sections=[
            Section(
                "Modes",
                [
                    Table(modes.drop(columns="limited_by"), headings=_HEADINGS, on_terminal=True),
                    Table(modes[["control", "power", "limited_by"]], "What sets the top speed"),
                    Table(winners, "The mode that burns least", _HEADINGS, not few),
                ],
            ),
            Section("Fuel and power", _plot(points, _INDICES)),
            Section("Energy conversion effectiveness and its factors", _plot(points, _FACTORS)),
            Section("Operating points", _points(points, few)),
        ],
        warnings=none,
        steady=True,
    )


def _headline(modes: pd.DataFrame) -> dict[str, Any]:
    keys = ["least_fuel_speed_knots", "least_fuel_index_g_per_t_nmi"]
    sailable = modes.loc[modes["least_fuel_feasible"].eq(True), keys].dropna()
    best = records(sailable.sort_values(keys[1]).head(1))
    tops = modes["top_speed_knots"].dropna()
    return {"top_speed_knots": tops.max() if len(tops) else None, **(best[0] if best else {})}


def _plot(points: pd.DataFrame, keys: list[str]) -> list[Block]:
    """Of the figures that are known, and not zero, at more than one speed."""
    known = {key: points[key].notna() & points[key].ne(0) for key in keys}
    keys = [key for key in keys if points.loc[known[key], "speed_knots"].nunique() > 1]
    caption = "Against speed."
    if not points["feasible"].all():
        caption += " A cross marks a point that cannot be sailed; the last table says why."
    return [Plot(partial(draw.against_speed, points, keys), caption)] if keys else []


def _points(points: pd.DataFrame, few: bool) -> list[Block]:
    """A few points share one table."""
    solved, mode = points[points["delivered_power_kw"].notna()], ["control", "power"]
    unused = [key for key in _SUPPLIES if not solved[key].dropna().any()]
    columns = [key for key in _POINT_COLUMNS if key not in unused]
    if solved["lineup"].ne(solved["power"]).any():
        columns.insert(0, "lineup")
    if few and len(solved[mode].drop_duplicates()) > 1:
        blocks: list[Block] = [Table(solved[mode + columns], on_terminal=True, spare=_SPARE)]
    else:
        blocks = [
            Table(rows[columns], draw.mode_name(rows), on_terminal=few, spare=_SPARE)
            for _, rows in solved.groupby(mode, sort=False)
        ]
    flagged = points.loc[~points["feasible"], ["speed_knots", *mode, "reason"]]
    return [*blocks, Table(flagged, "Points that cannot be sailed", {}, few, terminal_rows=4)]
