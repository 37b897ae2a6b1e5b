"""Brien, Jansson and Nielsen (2020): the quasi-likelihood ratio test."""
