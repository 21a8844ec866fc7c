"""What `evaluation.jit` needs of numba's inner parts: a cache on disk, and quicker compiling of helpers."""
