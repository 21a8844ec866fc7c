"""A finished run: opening it, choosing a plan, and describing it beside today's."""
