"""Jansson (2008): the test that learns the errors' density from the data."""
