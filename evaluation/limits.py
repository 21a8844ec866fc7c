"""The largest instances accepted. Plans are stored as 16-bit integers, so every count stays below 32,768."""

MAX_TASKS = 5_000
MAX_STATIONS = 2_000
MAX_CREW = 50
"""Parallel operators at one station."""
MAX_MODELS = 500
MAX_VARIANTS = 4_000
"""Models in a day of orders, where nearly every order may be a model of its own."""
MAX_RULES = 500
MAX_UNITS = 30_000
MAX_UNIT_STATIONS = 6_000_000
"""Units times stations, on a paced line."""
MAX_TWO_SIDED_UNITS = 5_000
MAX_PLAN_ENTRIES = 100_000
"""Tasks times balances in one plan."""
MAX_WORKERS = 2_000
MAX_WORKER_TASKS = 2_000_000
"""Workers times tasks."""
MAX_MEASURES = 50
MAX_TOOLS = 500
MAX_CONDITION_LENGTH = 2_000
MAX_START_PLANS = 100
MAX_TABLE_CELLS = 20_000_000
MAX_NUMBER = 1e12
MAX_FILE_BYTES = 200_000_000
