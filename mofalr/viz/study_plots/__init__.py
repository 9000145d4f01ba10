"""The figures of Compare, Tune and Benchmark. What they show is computed in `mofalr.study`."""
