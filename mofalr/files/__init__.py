"""Reading fronts and problem files; writing tables."""
