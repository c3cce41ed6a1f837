"""Figures, and the page that holds them. Plain data in, one self-contained HTML file out."""
