"""Phillips, Shi and Yu (2015): tests for bubbles, and their dates."""
