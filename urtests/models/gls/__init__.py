"""The tests on GLS-detrended data."""
