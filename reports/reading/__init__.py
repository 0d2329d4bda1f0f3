"""The one reader of users' tables. It keeps numbers as the text they were written in."""

from reports.reading.files import read_table
from reports.reading.options import ReadOptions
from reports.reading.table import Table

__all__ = ["ReadOptions", "Table", "read_table"]
