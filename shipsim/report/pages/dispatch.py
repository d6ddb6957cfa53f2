"""The report of a load series' dispatch."""

from functools import partial

from shipsim.design.dispatch.series import DispatchResult
from shipsim.report.content import Block, Plot, Report, Section, Table
from shipsim.report.plots import dispatch as draw
from shipsim.report.snippets import schedule_block
from shipsim.results import table


def page(result: DispatchResult) -> Report:
    summary = result.summary()
    blocks: list[Block] = [
        Table(table(summary["generator_sets"]), headings={"name": "Unit"}, on_terminal=True),
        Plot(
            partial(draw.duration_curve, result),
            "The sets that carry the loads, from the highest down.",
        ),
    ]
    if result.schedule:
        blocks.append(schedule_block(result.schedule))
    return Report(
        title=f"{result.name}: dispatch",
        subtitle=f"{summary['samples']:,} loads, each a steady state.",
        headline={key: summary[key] for key in ("mean_load_kw", "mean_fuel_kg_per_h", "fuel_t")},
        sections=[Section("Generator sets", blocks)],
        steady=True,
    )
