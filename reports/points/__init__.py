"""The points of a sweep: grids, samples, files, and each function's default."""

from reports.points.request import PointRequest
from reports.points.sets import Explicit, Points

__all__ = ["Explicit", "PointRequest", "Points"]
