"""What finished runs show: measures, tests and tables."""
