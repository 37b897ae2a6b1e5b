"""One reading of an index as time, for order, holes, breaks, seasons, forecasts and labels."""
