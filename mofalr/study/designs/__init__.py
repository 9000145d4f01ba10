"""Which runs a question needs: a comparison, a factorial, a sweep, a tuning or a benchmark."""
