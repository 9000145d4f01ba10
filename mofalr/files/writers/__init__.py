"""Writing tables as CSV, workbooks and LaTeX."""
