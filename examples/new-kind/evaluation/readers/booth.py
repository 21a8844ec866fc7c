"""Reading that is particular to a paint booth, which comes only as JSON."""

from evaluation.errors import InputError


def apply_options(draft, options):
    """Refuse the flags of paced lines."""
    options.refuse_paced("booth")


def plan_from(tables, instance, as_today):
    """Refuse a plan in a spreadsheet."""
    raise InputError("a booth's plan is read from JSON only")
