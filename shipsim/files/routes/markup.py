"""XML within limits, and what is taken from it. No entity is resolved, and nothing is fetched."""

import io
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar
from xml.etree.ElementTree import Element, ParseError

from shipsim import limits
from shipsim.errors import refuse, suggest
from shipsim.files.text import decode

_T = TypeVar("_T")
_MOST_ELEMENTS = 10 * limits.MAX_LEGS
_DECLARATION = re.compile(r"\s*<\?xml[^>]*\?>")
_ENCODING = re.compile(rb"<\?xml[^>]*encoding=[\"']((?!utf)[\w-]+)", re.I)


@dataclass
class RouteText:
    """The waypoints of a file, as text by key, and what else there is to say of it."""

    waypoints: list[dict[str, Any]] = field(default_factory=list)
    sources: dict[str, str] = field(default_factory=dict)
    """For each key, the file's name for it."""
    left_out: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def check_xml_size(size: int, file: str) -> None:
    if size > limits.MAX_XML_BYTES:
        cause = f"holds {size / 1e6:,.0f} MB, and the limit is {limits.MAX_XML_BYTES / 1e6:g} MB"
        raise refuse("", cause, "Export the one route alone.", file)


def parse_xml(content: bytes, file: str) -> Element:
    """Its root. Tags lose their namespaces, since each version of a format has its own."""
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import iterparse

    depth = count = 0
    try:
        events = iterparse(io.StringIO(_text(content, file)), ("start", "end"))
        for event, element in events:
            depth += 1 if event == "start" else -1
            count += event == "start"
            if depth > limits.MAX_XML_DEPTH or count > _MOST_ELEMENTS:
                cause = (
                    f"nests more than {limits.MAX_XML_DEPTH} deep, or has more than "
                    f"{_MOST_ELEMENTS:,} elements, which no route does"
                )
                raise refuse("", cause, "Export it again.", file)
            element.tag = element.tag.rpartition("}")[2]
    except DefusedXmlException:
        cause = "declares XML entities, which are never resolved"
        raise refuse("", cause, "Remove its DOCTYPE, or export it again.", file) from None
    except ParseError as error:
        raise refuse("", f"is not well-formed XML: {error}", "Export it again.", file) from None
    root: Element = element
    return root


def _text(content: bytes, file: str) -> str:
    """A file that an editor has saved again may not be in the encoding that it declares."""
    if declared := _ENCODING.match(content):
        try:
            content.decode("utf-8")
        except UnicodeDecodeError:
            try:
                content = content.decode(declared[1].decode()).encode()
            except (LookupError, UnicodeError):
                cause = f"is not in the encoding that it declares, {declared[1].decode()}"
                raise refuse("", cause, "Save it as UTF-8.", file) from None
    text = decode(content, file)
    declaration = _DECLARATION.match(text)
    return "\n" * declaration[0].count("\n") + text[declaration.end() :] if declaration else text


def choose(options: Mapping[str, _T], name: str | None, kind: str, file: str) -> _T:
    """The one that is named, or the only one."""
    if name is None and len(options) == 1:
        return next(iter(options.values()))
    if name is None:
        names = ", ".join(f"'{each}'" for each in list(options)[:10])
        remedy = f"Give route.name as one of: {names}."
        raise refuse("", f"holds {len(options):,} {kind}s", remedy, file)
    if name not in options:
        raise refuse("", f"has no {kind} named '{name}'", suggest(name, list(options)[:50]), file)
    return options[name]
