"""Which view a paced line gets."""

from cli.views.paced_day import DayView
from cli.views.paced_floor import FloorView
from cli.views.paced_straight import PacedView
from evaluation.paced import PacedLine


def _view_of(line: PacedLine) -> PacedView:
    if line.instance.is_day or not line.stations:
        return DayView(line)
    return FloorView(line) if line.instance.has_floor else PacedView(line)


VIEW = _view_of
