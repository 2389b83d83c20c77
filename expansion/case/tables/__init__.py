"""People's files as they are saved: tables, hourly series, and the one clock that all series share.

pandas, which brings pyarrow along, is imported only where stamps or binary files need it.
"""

from expansion.case.tables.alignment import Aligned, align
from expansion.case.tables.files import Files
from expansion.case.tables.keys import SeriesFile, TableFile, Time
from expansion.case.tables.series import Description, Series, describe
from expansion.case.tables.table import Table

__all__ = [
    "Aligned",
    "Description",
    "Files",
    "Series",
    "SeriesFile",
    "Table",
    "TableFile",
    "Time",
    "align",
    "describe",
]
