import pytest

from evaluation.readers import read_instance
from islands import RunInfo, Settings, Stop
from islands.studies.campaigns.cells import Campaign
from islands.studies.campaigns.folder import Result
from islands.studies.campaigns.tally import Tally
from islands.studies.campaigns.worker import CellInfo


def test_time_left_comes_from_checkpoints_and_then_from_like_runs():
    contenders = {"slow": Settings(islands=["ga"]), "quick": Settings(islands=["ma"])}
    cells = Campaign([read_instance("line-6x8").instance], contenders, range(3), Stop(epochs=100)).cells()

    def left(*states):
        results = {
            cell.key: Result(
                CellInfo(key=cell.key, status=status),
                RunInfo(status="running", epochs=epochs, search_seconds=seconds),
                None,
            )
            for cell, (status, epochs, seconds) in zip(cells, states, strict=False)
        }
        return Tally(cells, results, workers=2).seconds_left()

    assert left() is None
    assert left(("partial", 25, 10.0)) == pytest.approx((6 * 40 - 10) / 2)
    assert left(("finished", 100, 40.0), ("finished", 100, 4.0)) == pytest.approx((2 * 40 + 2 * 4) / 2)
