"""Exact methods for paced lines with a layout, parallel operators or varying times."""
