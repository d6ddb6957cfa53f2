"""Takes the cells from a Parquet file. Its column names are row 1, as they would be in CSV."""

import io
import re
from collections.abc import Iterator
from typing import Any

from shipsim.errors import InputError, refuse
from shipsim.files.tables.cells import cell_text
from shipsim.files.tables.grid import Grid, check_row_count
from shipsim.files.tables.numbers import Stored
from shipsim.files.tables.workbook import check_cell_count, grid_of_rows
from shipsim.files.text import check_size

_UNNAMED_INDEX = re.compile(r"__index_level_\d+__")  # of a pandas frame


def grid_of_parquet(content: bytes, file: str) -> Grid:
    try:
        import pyarrow.parquet
    except ImportError:
        cause = "is a Parquet file, which needs PyArrow, and that is not installed"
        raise refuse("", cause, "Install it with: pip install 'shipsim[parquet]'", file) from None
    try:
        table = pyarrow.parquet.ParquetFile(io.BytesIO(content))
        about = table.metadata
        check_row_count(about.num_rows, file)
        check_cell_count(about.num_rows * about.num_columns, file)
        groups = map(about.row_group, range(about.num_row_groups))
        check_size(sum(group.total_byte_size for group in groups), file, "unpacks to")
        return grid_of_rows(_rows(table), file)
    except InputError:
        raise
    except (pyarrow.ArrowException, OSError, ValueError, OverflowError) as error:
        cause = "is a damaged or unfinished Parquet file"
        raise refuse("", cause, "Export it again, or as CSV.", file) from error


def _rows(table: Any) -> Iterator[list[str]]:
    from pyarrow import types

    headers = {}
    for index, field in enumerate(table.schema_arrow):
        if not _UNNAMED_INDEX.fullmatch(field.name):
            headers[index] = field.name.strip()
        elif types.is_timestamp(field.type):  # any other only numbers the rows
            headers[index] = "time"
    yield list(headers.values())
    for batch in table.iter_batches():
        yield from map(list, zip(*(_texts(batch.column(index)) for index in headers), strict=True))


def _texts(column: Any) -> list[str]:
    import pyarrow as pa

    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    if pa.types.is_floating(column.type):  # as text, so that a 32-bit 0.1 stays 0.1
        texts = column.cast(pa.string()).to_pylist()
        return ["" if text in (None, "nan") else Stored(text) for text in texts]
    if pa.types.is_timestamp(column.type):
        column = column.cast(pa.timestamp("us", column.type.tz), safe=False)
    if pa.types.is_binary(column.type):  # older writers do not mark their text
        return [(value or b"").decode(errors="replace").strip() for value in column.to_pylist()]
    return [cell_text(value) for value in column.to_pylist()]
