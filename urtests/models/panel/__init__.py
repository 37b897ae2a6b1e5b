"""Unit-root tests for a panel of units, such as countries or firms."""
