"""Getting runs done: the engine that schedules them, local workers, and a cluster."""
