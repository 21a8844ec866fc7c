"""The search on paced lines that are U-shaped or two-sided, or have parallel operators or varying times."""
