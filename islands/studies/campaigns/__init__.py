"""A campaign of many runs: its study file, its cells, running them, and its folder."""
