"""Exact methods for paced lines: a CP-SAT model, and enumeration."""
