"""Finds the formulas of an xlsx sheet whose results were never calculated.

A library that writes a formula stores no result (openpyxl), or a zero, and asks for the workbook
to be calculated when it is opened (XlsxWriter). LibreOffice keeps such zeros and drops the request.
So plain arithmetic is worked out here: only ever to doubt a stored result, never to supply one.
"""

import ast
import io
import math
import operator
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import islice, product
from typing import Any, NamedTuple, TypeAlias
from xml.etree.ElementTree import iterparse

from openpyxl.utils import coordinate_to_tuple, range_boundaries

Place: TypeAlias = tuple[int, int]
"""Row and column, from 1."""

_ANY_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")
_TO_BE_CALCULATED = re.compile(rb"""fullCalcOnLoad=["'](?:1|true)|calcCompleted=["'](?:0|false)""")
_ROUNDED_AS_SHOWN = re.compile(rb"""fullPrecision=["'](?:0|false)""")
_MAY_KEEP_ZEROS = re.compile(rb'appName="Calc"|calcOnSave="(?:0|false)')  # LibreOffice, or manual
_OPERATORS: dict[type, Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_ARITHMETIC = re.compile(r"[A-Z0-9.+\-*/() ]{1,500}")
_MOST_CHECKED = 2000
_MOST_IN_ARRAY = 1_000_000


class _Formula(NamedTuple):
    place: Place
    text: str
    stored: str | None
    """None if there is no result. An empty text is one."""
    array: str | None
    """The range that it fills."""

    @property
    def is_zero(self) -> bool:
        return _number(self.stored) == 0


def uncalculated(sheet_xml: bytes, workbook_xml: bytes) -> dict[int, list[int]]:
    """Their columns, by row."""
    if not _ANY_FORMULA.search(sheet_xml):
        return {}
    formulas, numbers = _cells(sheet_xml)
    requested = bool(_TO_BE_CALCULATED.search(workbook_xml))
    checked = [each for each in formulas if each.text and (requested or each.is_zero)]
    if _ROUNDED_AS_SHOWN.search(workbook_xml):
        checked = []
    verdicts = [(each, _agrees(each, numbers)) for each in checked[:_MOST_CHECKED]]
    wrong = [each for each, agrees in verdicts if agrees is False]
    all_stale = any(not each.is_zero for each in wrong)
    only_zeros = all(each.is_zero for each in formulas) and not all(ok for _, ok in verdicts)
    zeros_stand_in = requested or wrong or (only_zeros and _MAY_KEEP_ZEROS.search(workbook_xml))

    found = defaultdict(list)
    for each in formulas:
        is_empty = each.is_zero or not each.stored
        if each.stored is None or all_stale or (zeros_stand_in and is_empty):
            for row, column in _filled_by(each):
                found[row].append(column)
    return found


def _cells(xml: bytes) -> tuple[list[_Formula], dict[Place, float]]:
    """The formulas, and the number in each filled cell: NaN if it holds something else."""
    formulas, numbers, row = [], {}, 0
    for _, element in iterparse(io.BytesIO(xml)):
        space, _, tag = element.tag.rpartition("}")
        if tag != "row":
            continue
        row, column = int(float(element.get("r", row + 1))), 0
        for cell in element.iterfind(f"{space}}}c"):
            column = coordinate_to_tuple(name)[1] if (name := cell.get("r")) else column + 1
            kind, stored = cell.get("t", "n"), cell.findtext(f"{space}}}v")
            if kind == "inlineStr":
                stored = "".join(text.text or "" for text in cell.iter(f"{space}}}t"))
            elif kind != "str":
                stored = stored or None
            formula = cell.find(f"{space}}}f")
            if stored is not None or formula is not None:
                numbers[row, column] = _number(stored) if kind == "n" else math.nan
            if formula is not None:
                array = formula.get("ref") if formula.get("t") == "array" else None
                stored = f"text {stored}" if kind == "s" and stored else stored  # it is an index
                formulas.append(_Formula((row, column), formula.text or "", stored, array))
        element.clear()
    return formulas, numbers


def _number(text: str | None) -> float:
    try:
        return float(text or "nan")
    except ValueError:
        return math.nan


def _filled_by(formula: _Formula) -> Iterator[Place] | Sequence[Place]:
    if not formula.array:
        return [formula.place]
    left, top, right, bottom = (bound or 1 for bound in range_boundaries(formula.array))
    return islice(product(range(top, bottom + 1), range(left, right + 1)), _MOST_IN_ARRAY)


def _agrees(formula: _Formula, numbers: Mapping[Place, float]) -> bool | None:
    """Whether its result follows from the sheet. None unless it is plain arithmetic."""
    text, stored = formula.text.replace("$", "").lstrip("= "), _number(formula.stored)
    sizes = [0.0]

    def value_of(node: Any) -> float:
        match node:
            case ast.Constant(value=int() | float() as number):
                return float(number)
            case ast.Name(id=name) if re.fullmatch(r"[A-Z]{1,3}\d+", name):
                return numbers.get(coordinate_to_tuple(name), 0.0)
            case ast.UnaryOp():
                return _OPERATORS[type(node.op)](value_of(node.operand))
            case ast.BinOp():
                left, right = value_of(node.left), value_of(node.right)
                sizes.append(abs(left))
                return _OPERATORS[type(node.op)](left, right)
        return math.nan

    if not _ARITHMETIC.fullmatch(text) or re.search(r"[\d)] *\(", text):  # LOG10( is no cell
        return None
    try:
        value = value_of(ast.parse(text, mode="eval").body)
    except (SyntaxError, KeyError, ValueError, ArithmeticError, RecursionError):
        return None
    if math.isnan(value + stored):
        return None
    # A writer may have rounded its result, and Excel makes a tiny difference zero.
    return math.isclose(value, stored, rel_tol=0.005, abs_tol=1e-12 * max(sizes))
