"""Files in, a metric grid, files out."""
