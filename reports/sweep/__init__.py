"""The runner: evaluate subjects and the truth chunk by chunk, on all cores or on a cluster."""
