"""The tables beside a task list."""
