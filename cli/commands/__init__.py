"""One module per command. Each defines `command`, and `PANEL`, its heading in the help."""
