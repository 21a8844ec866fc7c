"""What a user should know about a day before it is searched: what was assumed, and rules that do nothing."""

from difflib import get_close_matches

from evaluation.paced.spacing import unmet_rules
from evaluation.paced.tables import PacedTables


def day_notes(line: PacedTables) -> list[str]:
    """Sentences, maybe none."""
    unmet = [f"No sequence keeps this rule: {cause}." for cause in unmet_rules(line)]
    return [*filter(None, (drawn_note(line), _clock_note(line))), *idle_rules(line), *unmet]


def idle_rules(line: PacedTables) -> list[str]:
    """A warning for each option or colour that a rule names and nothing has."""
    instance, day = line.instance, line.day
    unit = "order" if instance.orders else "model"
    options = sorted({option for model in instance.models for option in model.options})
    counts = zip(instance.spacing, line.demand @ day.carries, strict=True)
    absent = {(rule.option, "spacing"): options for rule, count in counts if not count}
    today = {model.colour for model in instance.models if model.demand}
    absent |= {(colour, "never-after"): [*filter(None, today)] for colour in day.absent_colours}
    notes = []
    for (name, kind), known in absent.items():
        spelt = {each.casefold(): each for each in sorted(known) if each != name}
        near = "".join(
            f" Did you mean {spelt[each]!r}?" for each in get_close_matches(name.casefold(), spelt, 1)
        )
        notes.append(f"Warning: no {unit} has {name!r}, so its {kind} rule changes nothing.{near}")
    return notes


def drawn_note(line: PacedTables) -> str:
    """That the orders come from take rates, and how near they come; empty for real orders."""
    rates, worst = line.instance.take_rates, (0.0, "")
    by_model = {rate.option for rate in rates if rate.model}
    for rate in (each for each in rates if each.model or each.option not in by_model):
        models = [each for each in line.instance.models if rate.model in (None, each.family or each.name)]
        if among := sum(each.demand for each in models):
            count = sum(each.demand for each in models if rate.option in (*each.options, each.colour))
            text = f"{rate.option} is on {count:,} of {among:,} for a rate of {100 * rate.rate:g}%"
            worst = max(worst, (abs(count / among - rate.rate), text))
    near = f"Furthest from its rate, {worst[1]}" if worst[0] > 1e-9 else "Every count meets its rate"
    return bool(rates) * (
        f"No real orders: a representative list of {line.units:,} (--order-count) is drawn up from the take"
        f" rates, with options independent unless they share a group. {near}."
    )


def _clock_note(line: PacedTables) -> str:
    instance, clock = line.instance, line.day.clock
    if clock is None:
        return ""
    note = (
        f"Launch times: {clock.texts[0]} to {clock.texts[-1]}, one every {line.launch_interval:g}"
        f" {instance.time_unit or 'seconds (--time-unit)'} of working time."
    )
    calendar = clock.calendar
    if not clock.has_date and (calendar.days or calendar.holidays or calendar.time_zone):
        note += " Working days, holidays and the time zone need the first launch's date (--start)."
    if overdue := int((line.day.due == 0).sum()):
        note += f" Due before the first launch: {overdue:,} of the orders."
    return note
