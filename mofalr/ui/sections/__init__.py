"""The parts that the pages arrange, a module for each."""
