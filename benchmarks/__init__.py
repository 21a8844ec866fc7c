"""Each `python -m benchmarks.<topic>` prints Markdown tables on stdout, and its progress on stderr."""
