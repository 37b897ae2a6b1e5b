"""Saikkonen and Sandberg (2013): the noncausal autoregression and its tests."""
