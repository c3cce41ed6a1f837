"""The source papers' experiments, run on this engine."""
