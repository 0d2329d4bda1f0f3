"""The certifying mechanism: exact arguments, rising precision, and rounding settled by an enclosure."""
