"""Historical algorithms, each in the arithmetic of its day."""
