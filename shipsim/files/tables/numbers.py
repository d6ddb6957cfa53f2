"""Numbers with a decimal point or comma, thousands separators, and perhaps their own unit."""

import math
import re
import unicodedata
from collections.abc import Iterable


class Stored(str):
    """A number that a workbook stores as one, so that its point is always a decimal point."""

    __slots__ = ()


class CellError(ValueError):
    """Why a cell cannot be read, and what to do."""

    def __init__(self, cause: str, remedy: str) -> None:
        super().__init__(cause, remedy)
        self.cause, self.remedy = cause, remedy


class AmbiguityError(CellError):
    """A cell that can be read in two ways. Even a log is refused for it."""


PLACEHOLDERS = (-999.0, -999.25, -999.9, -999.99, -9999.0, -9999.9, -9999.99, -99999.0, -999999.0)
SHEET_ERROR = re.compile(
    r"#(N/A|NV|N/B|DIV/0!|NUM!|NAME\?|NULL!|REF!|VALUE!|WERT!|SPILL!|CALC!|FORMULA!)", re.I
)
UNCALCULATED = "#FORMULA!"
"""Stands in a grid for a formula whose result was never stored."""

_NO_VALUE = re.compile(r"n[./]?a\.?|null|none|nil|nat|missing|tb[dc]|[-–—?.*#]+", re.I)
_NOT_FINITE = re.compile(r"[+-]?(nan|inf|infinity|∞)", re.I)
_NUMBER = re.compile(
    r"(?P<sign>[+-]?) ?(?P<digits>[.,]?[0-9](?:[0-9.,]|[ '’](?=[0-9]))*)"
    r"(?:[eEdD](?P<exponent>[+-]?[0-9]+))? ?(?P<unit>[^\d\s.,:+-].*)?"
)
_EITHER = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_FILL_IN = "Give the value, or leave the cell empty if the column is optional."


def _written_with(mark: str, group: str) -> re.Pattern[str]:
    thousands = rf"[1-9][0-9]{{0,2}}(?:[{group} '’][0-9]{{3}})+"
    lakhs = rf"[1-9][0-9]?(?:[{group}][0-9]{{2}})+[{group}][0-9]{{3}}(?=[{mark}]|$)"
    whole = thousands if mark == "," else f"{thousands}|{lakhs}"
    return re.compile(rf"(?:{whole}|[0-9]*)(?:[{mark}][0-9]*)?")


_FORMS = {".": _written_with(".", ","), ",": _written_with(",", ".")}


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks that `cells` prove to be in use. 1,234 proves nothing; 1,25 does."""
    marks: set[str] = set()
    for cell in cells:
        # A cell whose only sign is a mark already found has nothing to add.
        news = ("." in cell and "." not in marks) or ("," in cell and "," not in marks)
        if news and not isinstance(cell, Stored) and (match := _match(cell)):
            if match["unit"] and len(match["unit"]) > 6:
                continue
            fitting = _fitting_marks(match)
            if len(fitting) == 1:
                marks.update(fitting)
    return marks


def looks_numeric(cell: str) -> bool:
    match = _match(cell)
    return bool(match and len(match["unit"] or "") <= 6)


def is_placeholder(cell: str) -> bool:
    return any(form.fullmatch(cell) for form in (SHEET_ERROR, _NO_VALUE, _NOT_FINITE))


def placeholder_error(cell: str) -> CellError:
    if cell == UNCALCULATED:
        remedy = (
            "Recalculate the workbook (Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice) and "
            "save it as xlsx, or type the value in."
        )
        return CellError("holds a formula without its result", remedy)
    if _NOT_FINITE.fullmatch(cell):
        return CellError(f"{quoted(cell)} is not a finite number", _FILL_IN)
    return CellError(f"{quoted(cell)} is a placeholder, not a value", _FILL_IN)


def parse_number(cell: str, mark: str | None) -> tuple[float, str]:
    """The number in `cell` and the unit after it. `mark` is the decimal mark, if that is known."""
    match = _match(cell)
    fitting = _fitting_marks(match) if match else []
    if not match or not fitting:
        if is_placeholder(cell):
            raise placeholder_error(cell)
        raise CellError(f"{quoted(cell)} is not a number", "Write one number, such as 12.5.")
    digits = match["digits"]
    if isinstance(cell, Stored):
        mark = "."
    elif mark not in fitting:
        if len(fitting) > 1 and _EITHER.fullmatch(digits):
            whole, decimal = re.sub("[.,]", "", digits), digits.replace(",", ".")
            raise AmbiguityError(
                f"{quoted(cell)} could be {whole} or {decimal}, and the file does not show which",
                f"Write {whole} for the first, or {digits}0 for the second.",
            )
        mark = fitting[0]
    plain = re.sub(f"[^0-9{mark}]", "", digits).replace(",", ".")
    value = float(f"{match['sign']}{plain}e{match['exponent'] or 0}")
    if not math.isfinite(value):
        raise CellError(f"{quoted(cell)} is not a finite number", _FILL_IN)
    if value in PLACEHOLDERS:
        raise placeholder_error(cell)
    return value, match["unit"] or ""


def quoted(cell: str) -> str:
    """A cell for a message: short, and without characters that a terminal would act on."""
    text = "".join(char if char.isprintable() else " " for char in cell[:60])
    return f"'{text}...'" if len(cell) > 60 else f"'{text}'"


def _match(cell: str) -> re.Match[str] | None:
    if len(cell) > 80:
        return None
    if not cell.isascii():
        cell = re.sub(r"\s", " ", re.sub("[−–]", "-", cell))
        cell = re.sub("[！-～]", lambda wide: unicodedata.normalize("NFKC", wide[0]), cell)
    return _NUMBER.fullmatch(cell.removeprefix("'"))


def _fitting_marks(match: re.Match[str]) -> list[str]:
    digits = match["digits"]
    if match["exponent"] and _EITHER.fullmatch(digits):
        return [digits[-4]]
    return [mark for mark, form in _FORMS.items() if form.fullmatch(digits)]
