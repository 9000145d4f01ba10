"""Benchmark: algorithms against problems."""
