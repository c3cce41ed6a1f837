"""Jobs that need no simulation: each turns a small model into a table and a short report."""
