"""The accuracy study of the historical algorithms."""
