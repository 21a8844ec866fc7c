"""Paced lines as they stand on the floor: U-shaped or two-sided, with parallel operators or varying times."""
