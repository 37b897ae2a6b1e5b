"""The KPSS test, whose null is stationarity."""
