"""How a plan changes: encodings, construction, variation, selection and local search."""
