"""How an objective or a rule of a paced line is declared. docs/architecture.md has examples."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from evaluation.arrays import Floats, Ints
from evaluation.line import Breach
from evaluation.objectives import Depends, F, Need, Objectives
from evaluation.paced.fields import SIDES
from evaluation.paced.operation import Operation
from evaluation.paced.tables import PacedTables
from evaluation.paced.terms.forms import Form


@dataclass(frozen=True, kw_only=True)
class Term:
    """What speeds up the search for an objective or under a rule. All of it is optional."""

    name: str
    walk: Iterable[Form] = ()
    """How a walk keeps it up to date. If no form suits the line, plans are scored from scratch, slowly."""
    bound: Callable[[PacedTables], float] | None = None
    """No feasible plan scores less."""
    start: Callable[[PacedTables], Ints] | None = None
    """Builds a sequence `(units,)` that does well by this term."""
    exact: Callable[[Any], Any] | None = None
    """Given CP-SAT's `FlowModel`: a rule adds its constraints, and an objective that counts returns a list of
    expressions that are each 0 or 1. Without it, `mmal exact` can only enumerate. Objectives that are not
    such counts have their models in `evaluation.exact.paced.goals`."""

    def form(self, line: PacedTables) -> Form | None:
        """The first that suits the line."""
        return next((form for form in self.walk if form.suits(line)), None)


@dataclass(frozen=True, kw_only=True)
class Rule(Term):
    """A constraint. A line has only those that one of its plans can break."""

    binds: Callable[[PacedTables], Any]
    amount: Callable[[Operation], Floats]
    """`(plans,)`: the violation, exactly 0 where the rule is kept."""
    breaches: Callable[[Operation], Iterable[Breach]]
    """Where the batch's first plan breaks it."""
    depends: Depends = Depends.BALANCE


class _Terms(dict[str, Term]):
    """It makes the term of an objective such as `peak:shelf` when that is asked for."""

    def __init__(self) -> None:
        self.aids: dict[str, Callable[[str], dict[str, Any]]] = {}

    def __missing__(self, name: str) -> Term:
        family, _, own = name.partition(":")
        return Term(name=name, **self.aids[family](own))


OBJECTIVES = Objectives()
TERMS = _Terms()
"""Of the built-in objectives."""
RULES: list[Rule] = []

TIMES = Need("tasks or station_times", lambda line: line.stations > 0)


def objective(
    meaning: str, aids: Callable[[str], dict[str, Any]] | None = None, **fields: Any
) -> Callable[[F], F]:
    """Declare an objective by its numpy definition. Keywords are the fields of `Term` and `Declaration`.

    One that is declared for `each` of several names has `aids`, which gives a name's fields of `Term`.
    """
    own = {key: fields.pop(key) for key in ("walk", "bound", "start", "exact") if key in fields}

    def add(function: F) -> F:
        if aids:
            TERMS.aids[function.__name__] = aids
        else:
            TERMS[function.__name__] = Term(name=function.__name__, **own)
        return OBJECTIVES.declare(meaning, **fields)(function)

    return add


def rule(**fields: Any) -> Callable[[F], F]:
    """Declare a rule by its numpy `amount`, under that function's name. Keywords are fields of `Rule`."""

    def add(function: F) -> F:
        RULES.append(Rule(name=function.__name__, amount=function, **fields))
        return function

    return add


def at_place(line: PacedTables, place: int) -> dict[str, Any]:
    """The fields of a `Breach` that name a place."""
    side = SIDES["two-sided"][place % 2] if line.two_sided else None
    return {"stations": (line.station_names[place // line.sides],), "side": side}


def of_tasks(name: str, run: Operation, balance: int, tasks: Iterable[int], wording: str) -> Breach:
    """A breach by some tasks. `wording` gets their names as `task` and their stations as `at`."""
    line, tasks = run.line, list(tasks)
    names = tuple(line.task_names[task] for task in tasks)
    at = tuple(line.station_names[station] for station in run.plans.station[0, balance, tasks])
    model = line.model_names[balance] if line.per_model else None
    message = f"model {model}: " * line.per_model + wording.format(task=names, at=at)
    return Breach(name, message, stations=at, tasks=names, model=model)
