"""`python -m reports` is the `refcalc` command."""

from reports.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
