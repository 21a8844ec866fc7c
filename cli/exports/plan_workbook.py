"""One plan as a workbook for the floor: a summary, the launch order, and a sheet for each station."""

from importlib import import_module

from cli.files.workbooks import Row, Sheet, workbook_bytes
from evaluation.kinds import KINDS, line_for
from evaluation.line import Instance, Plan

_CHECK = (
    "Check an edited plan with: mmal evaluate INSTANCE THIS_FILE. Times and totals here are not read back."
)


def plan_workbook(
    instance: Instance, plan: Plan, number: int | None = None, stored: dict[str, float] | None = None
) -> bytes:
    """The bytes of an xlsx file. `number` and `stored` are the plan's number and objectives in its run."""
    line = line_for(instance)
    assessment = line.assess(plan)
    kind = import_module(f"cli.exports.sheets.{KINDS[instance.kind]}")
    values = (stored or {}) | assessment.objectives
    rows: list[Row] = [[name, values[name], "objective"] for name in instance.objectives if name in values]
    rows += [[name, value] for name, value in values.items() if name not in instance.objectives]
    texts = [*(f"Broken rule: {fault}" for fault in assessment.violations), *kind.advice(line), _CHECK]
    notes: list[Row] = [[], *([text] for text in texts)]
    labels: list[Row] = [["Instance", instance.name], *([["Plan", str(number)]] if number else [])]
    return workbook_bytes(
        [
            Sheet("Summary", ["Measure", "As exported", "Role"], rows, labels, notes=notes),
            *kind.sheets(line, plan),
        ]
    )
