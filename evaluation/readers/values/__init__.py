"""What a cell or a flag spells: numbers, times, names, lists of tasks, demands and headers."""
