"""Three tests that are strong in different places, joined by a bootstrap."""
