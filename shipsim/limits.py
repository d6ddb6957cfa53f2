"""The largest inputs accepted. They lie far above real use, and stop a slip early."""

MAX_FILE_BYTES = 500_000_000
"""Of one input file, and of a workbook once unzipped."""
MAX_TABLE_ROWS = 5_000_000
"""A month's log at 1 Hz has 2.7 million."""
MAX_SHEET_CELLS = 30_000_000
"""Of one sheet, with the empty cells to the left of filled ones."""
MAX_LEGS = 200_000
"""A year of hourly legs has 8,760."""
MAX_DURATION_S = 10 * 366 * 86_400
"""Of one run: ten years."""
MAX_OUTPUT_ROWS = 5_000_000
"""Of one time series."""
MAX_XML_BYTES = 50_000_000
"""Of a route's file, once unzipped. A track of 200,000 points has some 25 MB."""
MAX_XML_DEPTH = 40
"""Of its elements. RTZ and GPX nest six deep."""
MAX_ZIP_MEMBERS = 2_000
"""Of one zip."""
MAX_UNZIPPED_BYTES = 20_000_000_000
"""Of a zip of weather files, or a packed AIS file."""
MAX_ZIP_RATIO = 200
"""Unzipped over zipped, beyond the first 100 MB. Weather packs to a half or a tenth."""
MAX_CASES = 1_000_000
"""Of one study."""
