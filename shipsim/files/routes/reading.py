"""From a route's file to checked waypoints, with the account of what was used."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import Any

from pydantic import ValidationError

from shipsim.core.table_account import TableAccount, UnusedColumn, UsedColumn
from shipsim.documents.route import Waypoint, WaypointOrders
from shipsim.errors import InputError, Problem, refuse
from shipsim.files.archives import ZIP, first_bytes, is_workbook, opened_zip
from shipsim.files.locate import collecting_tables, label, note_tables
from shipsim.files.messages import problems_of
from shipsim.files.routes.gpx import read_gpx
from shipsim.files.routes.markup import RouteText, check_xml_size, choose, parse_xml
from shipsim.files.routes.rtz import read_rtz
from shipsim.files.tables import read_rows
from shipsim.files.text import read_bytes

_AT_THE_WAYPOINT = {"arrival_time", "stay_h", "departure_time", "shore_power"}
_OF_A_LEG = [key for key in WaypointOrders.model_fields if key not in _AT_THE_WAYPOINT]
_BEFORE_MARKUP = b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n"


def read_route(
    path: Path,
    row: type[Waypoint],
    *,
    key: str = "",
    name: str | None = None,
    schedule: str | None = None,
    **table: Any,
) -> Sequence[Waypoint]:
    """`table` has the options of `read_rows`."""
    file, start = str(path), first_bytes(path, 400)
    if start.startswith(ZIP) and not is_workbook(path):
        content, name = _unzipped(path, name), None
    elif start.lstrip(_BEFORE_MARKUP).startswith(b"<"):
        check_xml_size(path.stat().st_size, file)
        content = read_bytes(path)
    else:
        _refuse_options("a table", file, name=name, schedule=schedule)
        return _from_table(path, row, key, table)
    zone = table["basis"].time_zone
    _refuse_options("XML", file, sheet=table["sheet"], columns=table["columns"], time_zone=zone)
    root = parse_xml(content, file)
    if root.tag == "route":
        _refuse_options("a single route", file, name=name)
        found = read_rtz(root, schedule, file)
    elif root.tag == "gpx":
        _refuse_options("GPX", file, schedule=schedule)
        found = read_gpx(root, name, file)
    else:
        cause = f"is XML that starts with <{root.tag[:40]}>, and so is neither RTZ nor GPX"
        raise refuse("", cause, "Export the route as one of them, or as a table.", file)
    waypoints = _checked(found, file)
    note_tables(_account(found, waypoints, path, key))
    return waypoints


def _refuse_options(kind: str, file: str, **options: object) -> None:
    for option in (option for option, value in options.items() if value is not None):
        raise refuse("", f"is {kind}, for which route.{option} has no meaning", "Drop it.", file)


def _unzipped(path: Path, name: str | None) -> bytes:
    with opened_zip(path) as (archive, members):
        routes = {
            PurePosixPath(each.filename).stem: each
            for each in members
            if each.filename.lower().endswith((".rtz", ".gpx"))
        }
        if not routes:
            remedy = "Unzip it, and name the route's own file."
            raise refuse("", "is a zip without an .rtz or .gpx file", remedy, str(path))
        member = choose(routes, name, "route", str(path))
        check_xml_size(member.file_size, str(path))
        with archive.open(member) as packed:
            content = packed.read(member.file_size)
    if content.startswith(ZIP):
        raise refuse("", "holds a zip within a zip", "Unzip it first.", str(path))
    return content


def _from_table(path: Path, row: type[Waypoint], key: str, table: Any) -> list[Waypoint]:
    """Some navigators write a leg beside the waypoint that it leaves, and so none by the last."""
    with collecting_tables() as accounts:
        rows = read_rows(path, row, key=key, **table)
    leaving = {k for k in _OF_A_LEG if getattr(rows[0], k) and not getattr(rows[-1], k)}
    note = "A leg's values are read from the row of the waypoint that it ends at."
    if leaving and not any(getattr(rows[-1], k) and not getattr(rows[0], k) for k in _OF_A_LEG):
        note = "The last row has no leg, so each is read from the row of the waypoint it leaves."
        blank = Waypoint.model_construct(latitude_deg=0.0, longitude_deg=0.0)
        leaving |= {k for k in _OF_A_LEG if not getattr(rows[-1], k)}
        rows = [
            waypoint.model_copy(update={k: getattr(before, k) for k in leaving})
            for before, waypoint in zip([blank, *rows], rows, strict=False)
        ]
    if any(waypoint.given(*_OF_A_LEG) for waypoint in rows):
        accounts = [replace(account, notes=(*account.notes, note)) for account in accounts]
    note_tables(*accounts)
    return rows


def _checked(found: RouteText, file: str) -> list[Waypoint]:
    waypoints, problems = [], list[Problem]()
    for number, texts in enumerate(found.waypoints, start=1):
        keys = {k: " ".join(v.split()) if isinstance(v, str) else v for k, v in texts.items()}
        keys = {key: value for key, value in keys.items() if value not in (None, "")}
        try:
            waypoints.append(Waypoint.model_validate(keys))
        except ValidationError as error:
            for each in problems_of(error, Waypoint, keys):
                where = f"waypoint {number}, {found.sources.get(each.where, each.where)}"
                problems.append(replace(each, where=where.rstrip(", "), file=file))
    if problems:
        raise InputError(*problems)
    if len(waypoints) < Waypoint.fewest:
        cause = f"has {'one waypoint' if waypoints else 'no waypoints'}"
        raise refuse("", cause, "A route needs at least two.", file)
    return waypoints


def _account(found: RouteText, waypoints: Sequence[Waypoint], path: Path, key: str) -> TableAccount:
    blanks = {name: sum(not each.given(name) for each in waypoints) for name in found.sources}
    return TableAccount(
        file=label(path),
        key=key,
        row_count=len(waypoints),
        rows_used=f"waypoints 1-{len(waypoints)}",
        columns_used=tuple(
            UsedColumn(source, name, "", blanks[name], "")
            for name, source in found.sources.items()
            if blanks[name] < len(waypoints)
        ),
        columns_left_out=tuple(UnusedColumn(*pair) for pair in found.left_out.items()),
        rows_left_out=(),
        notes=tuple(found.notes),
        warnings=tuple(f"{label(path)}: {text}" for text in found.warnings),
        bundled=label(path) != str(path),
    )
