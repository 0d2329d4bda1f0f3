"""The numerical methods behind the distributions. Every truncation error is inside the returned ball."""
