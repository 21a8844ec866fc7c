from cli.inputs.flags import KindOption

PANEL = "Instances"


def command(
    kind: KindOption = "paced",
) -> None:
    """List the objectives that --objectives can name. All are minimised."""
    from cli.terminal.tables import print_table
    from evaluation.kinds import objectives_of

    known = objectives_of(kind)
    rows = []
    for name in known:
        about = known.about(name)
        parts = ", ".join(str(part.name).lower() for part in about.depends) or "nothing"
        rows.append(
            [name, about.unit, parts, about.meaning + (f"; needs {about.needs.what}" if about.needs else "")]
        )
    print_table(["Objective", "Unit", "Depends on", "Meaning"], rows)
