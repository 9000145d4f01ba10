"""Rivals that breed a population and return it."""
