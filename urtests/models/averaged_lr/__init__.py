"""The likelihood ratio averaged over roots and starts, with a local scale and a fitted score."""
