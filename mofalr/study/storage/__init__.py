"""What is kept of a run, and the store that keeps it."""
