"""Files as text, or as tables of cells, however they were saved."""
