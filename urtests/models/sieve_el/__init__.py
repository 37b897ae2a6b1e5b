"""Bravo (2005): the sieve empirical likelihood test."""
