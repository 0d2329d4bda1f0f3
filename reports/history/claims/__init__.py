"""The published claims, one module a source."""
