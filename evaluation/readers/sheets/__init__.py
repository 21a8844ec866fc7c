"""Spreadsheets: a task list with the tables round it (`book`), or a plan (`plan_tables`)."""
