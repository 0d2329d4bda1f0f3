"""One module for each command; `reports.cli` loads only the one that runs."""
