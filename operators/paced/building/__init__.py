"""Building balances station by station. They supply start plans and bounds, and never replace the walks."""
