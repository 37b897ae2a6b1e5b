"""One folder per family of tests: its statistic, model, results and stored tables."""
