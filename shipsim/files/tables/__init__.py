"""The one reader of users' tables: CSV, TSV, text, workbooks and Parquet, as engineers save them.

A file becomes a `Grid` of text cells (`file_types`). Its header is found (`header`, `groups`,
`matrix`) and matched to the fields of a `Row` class (`fields`, `headings`, `mapping`, `matching`).
The rows of data are told from notes and totals (`body`, `totals`), and each column is parsed whole
(`values`, `quantities`, `times`, `dropouts`), because one cell often cannot show what 1,234 or
01/02/2026 means. The columns are then held against each other (`crosschecks`, `series`, `bridge`),
and `account` says what was used.
"""

from shipsim.files.tables.basis import Basis
from shipsim.files.tables.reading import read_frame, read_rows

__all__ = ["Basis", "read_frame", "read_rows"]
