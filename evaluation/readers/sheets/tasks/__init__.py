"""The task list: which rows are tasks, and what each column holds."""
