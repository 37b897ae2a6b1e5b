"""Chang and Park (2002): the augmented Dickey-Fuller test."""
