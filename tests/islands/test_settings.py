import pytest

from evaluation.errors import InputError
from islands.algorithms.parameters import PRESETS
from islands.settings import Settings, make_settings


def test_counts_are_spelt_out():
    assert Settings(islands=["NSGA2 * 2, ga", "ma"]).islands == ["nsga2", "nsga2", "ga", "ma"]


def test_many_islands_get_longer_epochs():
    assert [Settings(islands=f"ga*{count}").steps for count in (4, 16, 17, 1000)] == [1, 1, 2, 63]


def test_the_file_lies_between_the_preset_and_the_overrides(tmp_path):
    file = tmp_path / "settings.toml"
    file.write_text('preset = "paper"\nlag = 3\ntopology = "ring"\n[algorithms.nsga2]\ncrossover = 0.9\n')
    settings = make_settings(file=file, overrides={"lag": 5, "topology": None})
    assert (settings.lag, settings.topology) == (5, "ring")
    assert (settings.algorithms.nsga2.population, settings.algorithms.nsga2.crossover) == (175, 0.9)
    assert make_settings("paper-cost", file).algorithms.nsga2.population == 310


@pytest.mark.parametrize("preset", PRESETS)
def test_written_settings_read_back(preset, tmp_path):
    settings = make_settings(preset, overrides={"algorithms": {"ga": {"weights": {"cycle_time": 2}}}})
    (tmp_path / "settings.toml").write_text(settings.to_toml())
    assert make_settings(file=tmp_path / "settings.toml") == settings


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("topolgy = 'ring'", "topolgy: unknown key 'topolgy'; did you mean 'topology'"),
        ("preset = 'papr'", "preset: unknown preset"),
        ("islands = []", "islands: needs at least one"),
        ("islands = 4", "islands: should be a list"),
        ("lag = 0", "lag: should be greater"),
        ("algorithms = 3", "algorithms: should be an object"),
        ("[algorithms.ga]\nmutation = 2", "algorithms.ga.mutation"),
    ],
)
def test_a_fault_names_file_and_key(text, message, tmp_path):
    (tmp_path / "settings.toml").write_text(text)
    with pytest.raises(InputError, match=f"settings.toml: {message}"):
        make_settings(file=tmp_path / "settings.toml")
