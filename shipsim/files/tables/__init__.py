"""The one reader of users' tables: CSV, TSV, text, workbooks and Parquet, as engineers save them.

A file becomes a `Grid` of text cells (`file_types`). Its headers are matched to the
fields of a `Row` class (`fields`, `header`, `matrix`), the rows of data are told from notes
(`body`), and each column is parsed whole (`values`, `numbers`, `times`, `units`), because one cell
often cannot show what 1,234 or 01/02/2026 means.
"""

from shipsim.files.tables.basis import Basis
from shipsim.files.tables.reading import read_frame, read_rows

__all__ = ["Basis", "read_frame", "read_rows"]
