"""Seasonal unit roots: the HEGY test, and Canova and Hansen's test of the opposite null."""
