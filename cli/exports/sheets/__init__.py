"""The sheets of a plan's workbook: one module per kind of line, each with `advice` and `sheets`."""
