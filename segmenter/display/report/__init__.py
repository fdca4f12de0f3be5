"""HTML reports: one file that opens offline."""
