"""Every published value, recomputed."""
