"""One module and one TOML file for each publication. The module's `check(publication)` returns Findings."""

SOURCES = ("laumon", "alpha_chisq", "qbasic", "hp55", "bertrand")
