"""Text with a point on each line and separators between the cells. `header.read_table` reads it."""
