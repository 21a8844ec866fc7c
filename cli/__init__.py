"""What the user sees: commands, progress, tables, reports and exports."""
