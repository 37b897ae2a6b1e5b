"""The statsmodels subclasses that every test builds on, and their saved form."""
