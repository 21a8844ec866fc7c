"""The Ray backend. Nothing else imports Ray."""

import os

# Under `uv run`, Ray would otherwise ship the working directory and rebuild the environment for its workers.
os.environ.setdefault("RAY_ENABLE_UV_RUN_RUNTIME_ENV", "0")
