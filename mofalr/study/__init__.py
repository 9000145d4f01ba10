"""Many runs: plans, execution, the result store, statistics and tuning."""
