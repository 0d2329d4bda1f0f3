"""The runner: subjects, sweeps, published checks and reports."""
