"""Null distributions: what a test says of its own, surfaces, simulation and the bootstrap."""
