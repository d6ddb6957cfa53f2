"""The search of all families."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import get_args

from shipsim.design.selection import families
from shipsim.design.selection.drives import GearedEngines
from shipsim.design.selection.library import Catalogue
from shipsim.design.selection.plants import Layout, layouts_for
from shipsim.design.selection.ranking import Found, Ranking, front, ranked
from shipsim.design.selection.requirements import PlantRequirements
from shipsim.documents.selection import Family
from shipsim.errors import refuse


@dataclass(frozen=True)
class SearchOutcome:
    rankings: list[Ranking]
    ranking: list[Found]
    front: list[Found]


def scope(requirements: PlantRequirements) -> dict[Family, list[Layout]]:
    """The families and layouts that the ship and the limits allow."""
    limits = requirements.selection.limits
    wanted = {
        family: [
            layout
            for layout in layouts_for(family, requirements.shafts)
            if limits.layouts is None or layout.name in limits.layouts
        ]
        for family in get_args(Family)
        if limits.families is None or family in limits.families
    }
    if not any(wanted.values()):
        names = {
            each.name for family in wanted for each in layouts_for(family, requirements.shafts)
        }
        shafts = requirements.shafts
        cause = f"none suits these families on {shafts} shaft{'s' * (shafts > 1)}"
        raise refuse("limits.layouts", cause, f"Choose from: {', '.join(sorted(names))}.")
    return {family: layouts for family, layouts in wanted.items() if layouts}


def search(
    requirements: PlantRequirements, engines: Catalogue, tick: Callable[[], None] = lambda: None
) -> SearchOutcome:
    """`tick` is called once for each layout in the `scope`."""
    selection, rankings = requirements.selection, []
    drives = cache(lambda layout: GearedEngines(requirements, layout, engines["propulsion"]))
    for family, layouts in scope(requirements).items():
        rankings.append(ranking := Ranking(family, selection.limits, selection.ranking_length))
        if geared := family != "integrated":
            choices = families.choices_of(requirements, engines["ship_service"], ranking)
        priced = families.hybrid if family == "hybrid" else families.geared
        for layout in layouts:
            if geared:
                batches = priced(drives(layout), choices, ranking)
            else:
                batches = families.integrated(requirements, layout, engines["integrated"], ranking)
            for batch in batches:
                ranking.add(batch)
            tick()
    return SearchOutcome(
        rankings,
        ranked([found for ranking in rankings for found in ranking.best], selection.ranking_length),
        front([found for ranking in rankings for found in ranking.front]),
    )
