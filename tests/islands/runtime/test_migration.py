import numpy as np
import pytest

from islands.runtime.island_member import IslandMember
from islands.runtime.logs import MAX_SNAPSHOTS, History, MigrationLog, Snapshot
from islands.runtime.migration import TOPOLOGIES, Shipment, choose_emigrants
from islands.storage.tables import migration_table
from operators.population import Population
from tests.runs import inline, options, unbroken


@pytest.mark.parametrize(
    ("topology", "pairs"),
    [
        ("shared", {(0, 1), (0, 2), (1, 0), (1, 2), (2, 0), (2, 1)}),
        ("ring", {(0, 1), (1, 2), (2, 0)}),
        ("none", set()),
    ],
)
def test_the_table_shows_who_sent_to_whom(topology, pairs):
    rows = unbroken("nsga2,mopso,ma", topology=topology).migrations.to_pylist()
    assert {(row["source_island"], row["target_island"]) for row in rows} == pairs
    assert all(row["first_epoch"] > 2 and row["source_algorithm"] != row["target_algorithm"] for row in rows)


def test_an_island_gets_each_new_archive_entry_of_the_others_once(monkeypatch):
    step, arrived, seen = IslandMember.step, [], []

    def recording(member, migrants):
        arrived.append({tuple(row) for row in migrants.values})
        return step(member, migrants)

    monkeypatch.setattr(IslandMember, "step", recording)
    run = inline(options(), on_progress=seen.append)
    fronts = [set(), *({tuple(row) for row in each.values} for each in seen if not each.notice)]
    for epoch in range(2, 6):
        first, second = arrived[2 * epoch : 2 * epoch + 2]
        assert (first | second, first & second) == (fronts[epoch - 1] - fronts[epoch - 2], set())
    assert sum(run.migrations["plans"].to_pylist()) == sum(map(len, arrived))


@pytest.mark.parametrize("policy", ["spread", "random"])
def test_each_island_sends_its_count(policy):
    values = np.column_stack([np.arange(12.0), -np.arange(12.0)])
    plans = Population(np.zeros((12, 1), np.int16), values, np.zeros(12))
    leaving = choose_emigrants(
        Shipment(plans, np.repeat([0, 2], [11, 1])), policy, 2, np.random.default_rng(0)
    )
    assert leaving.origin.tolist() == [0, 0, 2]
    assert policy == "random" or leaving.plans.values[:, 0].tolist() == [0, 10, 11]


@pytest.mark.parametrize(("count", "most_rows"), [(2, 64 * 2), (40, 64 * 4)])
def test_migration_counts_stay_small_and_exact(count, most_rows):
    log = MigrationLog(["ga", "ma"] * (count // 2), TOPOLOGIES["shared"].links(count))
    for epoch in range(1000):
        log.add(epoch, np.array([0, 1, 1]))
    rows = migration_table(log, 1000).to_pylist()
    assert len(rows) <= most_rows
    assert sum(row["plans"] for row in rows) == 3000 * (count - 1)
    assert (rows[0]["first_epoch"], rows[0]["last_epoch"], rows[-1]["last_epoch"]) == (1, 16, 1000)


def test_the_history_stays_small_and_spans_the_run():
    history = History()
    for epoch in range(1, 100_001):
        history.add(Snapshot(epoch, 0.0, 0, None, None))
    epochs = np.array([row.epoch for row in History(history.rows).rows])
    assert len(history.rows) <= MAX_SNAPSHOTS
    assert (epochs[0], epochs[-1]) == (1, 100_000)
    assert (epochs[1:] / epochs[:-1]).max() <= 2
