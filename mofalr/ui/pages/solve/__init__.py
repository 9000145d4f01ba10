"""Solve: define your own problem, watch it being solved, and choose a solution."""
