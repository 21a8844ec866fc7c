"""Tables, figures and progress for campaigns and their analyses."""
