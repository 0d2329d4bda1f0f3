"""Režný and Jirkovský: the check values of ALPHA CHISQ."""

import refcalc
from legacy.alpha_chisq import alpha_chisq
from reports.papers.checks import Check, Findings, checks_table, judge
from reports.papers.published import Entry, Publication, prints_as


def check(publication: Publication) -> Findings:
    checks = [_check(entry) for entry in publication.entries]
    return Findings(checks, [checks_table(checks, "alpha-chisq", "The check values, in DEC F-floating")])


def _check(entry: Entry) -> Check:
    truth = refcalc.evaluate("chi2.sf", entry["x"], entry["n"])
    note = "" if prints_as(truth, entry.printed) else f"The true value rounds to {truth:.4f}."
    return judge(entry, alpha_chisq(entry["x"], entry["n"]), truth, note=note)
