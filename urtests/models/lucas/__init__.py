"""Lucas (1995): the test that resists outliers."""
