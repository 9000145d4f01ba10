"""Not built."""
