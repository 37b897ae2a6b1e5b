"""Phillips and Perron (1988): the Dickey-Fuller tests with a long-run correction."""
