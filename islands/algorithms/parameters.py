"""Every algorithm's parameters, and the presets. docs/algorithms.md explains each."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal, NamedTuple, Self, get_args

from pydantic import ConfigDict, Field, model_validator

from evaluation.errors import InputError, unknown
from evaluation.records import Amount, Count, Flag, Name, PositiveCount, Record, parse
from islands.algorithms.polish import PolishParams

ALGORITHMS = ("nsga2", "mopso", "ga", "ma", "moaco", "pso")

Replacement = Literal["worst", "random", "better"]
REPLACEMENTS: tuple[str, ...] = get_args(Replacement)

MAX_POPULATION = 10_000
MAX_POPULATION_ENTRIES = 20_000_000
"""Plans held or scored at once, times the entries of one plan."""

Share = Annotated[float, Field(strict=True, ge=0, le=1, allow_inf_nan=False)]
PositiveShare = Annotated[float, Field(strict=True, gt=0, le=1, allow_inf_nan=False)]
Coefficient = Annotated[float, Field(strict=True, ge=0, le=10, allow_inf_nan=False)]
Size = Annotated[PositiveCount, Field(le=MAX_POPULATION)]
Few = Annotated[PositiveCount, Field(le=100)]


class CommonParams(Record):
    """The parameters of every algorithm. docs/algorithms.md explains them."""

    population: Annotated[Size, Field(ge=2)] = 32
    generations: Size = 3
    """Per epoch on a 30 x 45 line. Larger plans get fewer, so that an epoch stays as long."""
    immigrants: Annotated[Count, Field(le=MAX_POPULATION)] = 4
    heuristics: Flag = True
    polish: PolishParams = Field(default_factory=PolishParams)

    @property
    def batch(self) -> int:
        """The most plans scored at once."""
        return self.population


class WeightedParams(CommonParams):
    """The parameters of algorithms that judge plans by weighted sums."""

    weights: dict[Name, Amount] = Field(default_factory=dict)
    """Per unit of each named objective; when empty, `directions` weightings are spread over the front."""
    directions: Few = 8

    @model_validator(mode="after")
    def _some_weight(self) -> Self:
        if self.weights and not any(self.weights.values()):
            raise InputError("at least one weight must be above 0", "weights")
        return self

    def check_objectives(self, objectives: Sequence[str], place: str) -> None:
        for name in self.weights:
            if name not in objectives:
                raise InputError(unknown("objective", name, objectives), f"{place}.weights")


class Nsga2Params(CommonParams):
    """The parameters of `nsga2`."""

    crossover: Share = 0.5
    mutation: Share = 0.6


class GaParams(WeightedParams):
    """The parameters of `ga`."""

    crossover: Share = 0.5
    mutation: Share = 0.6
    selection: Literal["roulette", "tournament"] = "tournament"
    tournament: Few = 3
    elitism: Share = 0.25


class MaPolishParams(PolishParams):
    """Polishing for `ma`, which starts more walks from its offspring."""

    offspring: Share = 0.6


class MaParams(GaParams):
    """The parameters of `ma`."""

    population: Annotated[Size, Field(ge=2)] = 16
    generations: Size = 1
    crossover: Share = 0.9
    mutation: Share = 0.3
    steps: Annotated[Count, Field(le=100)] = 2
    neighbours: Few = 4
    patience: PositiveCount = 10
    restart_mutations: Few = 10
    polish: MaPolishParams = Field(default_factory=MaPolishParams)

    @property
    def batch(self) -> int:
        return self.population * max(self.neighbours, self.steps + 1)


class SwarmParams(CommonParams):
    """The parameters that `mopso` and `pso` share."""

    inertia: Share = 0.5
    damping: Share = 0.99
    min_inertia: Share = 0.3
    cognitive: Coefficient = 1.0
    social: Coefficient = 1.5
    velocity_limit: PositiveShare = 0.25
    mutation: Share = 0.5


class MopsoParams(SwarmParams):
    """The parameters of `mopso`."""

    generations: Size = 2
    repository: Size = 50
    divisions: Few = 7
    leader_pressure: Coefficient = 1.0


class PsoParams(SwarmParams, WeightedParams):
    """The parameters of `pso`."""

    generations: Size = 2
    directions: Few = 4


class MoacoParams(WeightedParams):
    """The parameters of `moaco`."""

    generations: Size = 2
    directions: Few = 4
    evaporation: PositiveShare = 0.3
    exploration: Annotated[float, Field(strict=True, gt=0, le=1e6, allow_inf_nan=False)] = 2.0
    depositors: Few = 2


class OwnAlgorithm(NamedTuple):
    """An algorithm that `islands.algorithm` declared."""

    kind: Any
    parameters: type[CommonParams]
    digest: str
    """Of its code, so that a campaign runs it anew after a change."""


OWN: dict[str, OwnAlgorithm] = {}


class AlgorithmParams(Record):
    """Every algorithm's parameters, under its name. Those of a user's own are kept as plain tables."""

    model_config = ConfigDict(extra="allow")

    nsga2: Nsga2Params = Field(default_factory=Nsga2Params)
    mopso: MopsoParams = Field(default_factory=MopsoParams)
    ga: GaParams = Field(default_factory=GaParams)
    ma: MaParams = Field(default_factory=MaParams)
    moaco: MoacoParams = Field(default_factory=MoacoParams)
    pso: PsoParams = Field(default_factory=PsoParams)

    def of(self, name: str) -> CommonParams:
        """The parameters of an algorithm that this program has."""
        if name in ALGORITHMS:
            return getattr(self, name)
        if name not in OWN:
            raise InputError(unknown("algorithm", name, [*ALGORITHMS, *OWN]), "islands")
        try:
            return parse(OWN[name].parameters, (self.model_extra or {}).get(name, {}))
        except InputError as error:
            raise InputError(error.cause, f"algorithms.{name}.{error.place}".rstrip(".")) from None

    def check_fit(self, algorithms: Sequence[str], objectives: Sequence[str], width: int) -> None:
        """Refuse parameters with which `algorithms` cannot search plans of `width` entries."""
        for name in algorithms:
            params = self.of(name)
            if isinstance(params, WeightedParams):
                params.check_objectives(objectives, f"algorithms.{name}")
            if params.batch * width > MAX_POPULATION_ENTRIES:
                raise InputError(
                    f"{params.batch:,} plans at once, of {width:,} entries each, is past the limit of "
                    f"{MAX_POPULATION_ENTRIES:,} entries; use a smaller population",
                    f"algorithms.{name}.population",
                )


PLAIN = {"heuristics": False, "polish": {"moves": 0}}


def _plain(**changes: dict[str, Any]) -> dict[str, Any]:
    """The algorithms alone, each with the values of the paper that tuned it, then `changes`."""
    genetic = {"selection": "roulette", "elitism": 0.05}
    swarm = {"min_inertia": 0.0}
    tuned: dict[str, dict[str, Any]] = {
        "nsga2": {"population": 175, "generations": 16, "crossover": 0.4, "mutation": 0.6},
        "mopso": swarm
        | {"population": 100, "generations": 16, "repository": 25}
        | {"inertia": 0.5, "damping": 0.97, "cognitive": 0.7, "social": 1.0},
        "ga": genetic | {"population": 75, "generations": 40, "crossover": 0.65, "mutation": 0.15},
        "ma": genetic
        | {"population": 10, "generations": 4, "crossover": 0.9, "mutation": 0.05}
        | {"directions": 4, "steps": 8, "neighbours": 10},
        "moaco": {"population": 115, "generations": 12, "evaporation": 0.04},
        "pso": swarm
        | {"population": 75, "generations": 24, "mutation": 0.0}
        | {"inertia": 0.6, "damping": 1.0, "cognitive": 1.25, "social": 1.25},
    }
    return {name: PLAIN | values | changes.get(name, {}) for name, values in tuned.items()}


PRESETS: dict[str, dict[str, Any]] = {
    "default": {},
    "paper": _plain(),
    "paper-integrated": _plain(),
    "paper-cost": _plain(nsga2={"population": 310, "generations": 10, "crossover": 0.83, "mutation": 0.17}),
    "paper-stoppage": _plain(
        ga={"population": 10, "generations": 64, "crossover": 0.9, "mutation": 0.05, "directions": 1},
        ma={"directions": 1},
    ),
    "paper-express": _plain(),
    "paper-two-sided": _plain(ga={"directions": 1}, pso={"directions": 1}),
}
"""Overrides of `AlgorithmParams`, by preset name."""
