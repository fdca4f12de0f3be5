"""To and from the objects of the `textgrid` package."""

from typing import Any

from segmenter.errors import SegmenterError
from segmenter.records import Interval, Segmentation, Tier, filled_tier


def from_textgrid(grid: Any) -> Segmentation:
    """That package lets a tier have gaps, and a grid no end."""
    items = [
        [
            Interval(float(i.time), float(i.time), i.mark or "")
            if hasattr(i, "time")
            else Interval(float(i.minTime), float(i.maxTime), i.mark or "")
            for i in tier
        ]
        for tier in grid.tiers
    ]
    start = float(grid.minTime or 0)
    end = max([float(grid.maxTime or start), *(of_tier[-1].end for of_tier in items if of_tier)])
    tiers = [
        Tier(tier.name or "", tuple(of_tier), start, end, is_point_tier=True)
        if hasattr(tier, "points")
        else filled_tier(tier.name or "", of_tier, start, end)
        for tier, of_tier in zip(grid.tiers, items, strict=True)
    ]
    return Segmentation(tuple(tiers), start, end)


def to_textgrid(segmentation: Segmentation) -> Any:
    try:
        import textgrid
    except ImportError as error:
        raise SegmenterError("this needs the textgrid package: run `pip install textgrid`") from error
    grid = textgrid.TextGrid(minTime=segmentation.start, maxTime=segmentation.end)
    for tier in segmentation.tiers:
        made = (textgrid.PointTier if tier.is_point_tier else textgrid.IntervalTier)(
            tier.name, tier.start, tier.end
        )
        if tier.is_point_tier:
            made.points = [textgrid.Point(point.start, point.label) for point in tier.intervals]
        else:
            made.intervals = [
                textgrid.Interval(i.start, i.end, i.label) for i in tier.intervals if i.duration
            ]
        grid.tiers.append(made)
    return grid
