"""The QBasic program's twelve calls at the 5 % level."""

from dataclasses import replace

import refcalc
from legacy.registry import ALGORITHMS
from refcalc.catalogue import enclosure
from reports.papers.checks import FAILED, Check, Findings, checks_table, judge
from reports.papers.published import Entry, Publication
from reports.render import Paragraph


def check(publication: Publication) -> Findings:
    tolerance = publication.data["tolerance"]
    checks = [_check(entry, float(tolerance)) for entry in publication.entries]
    rule = Paragraph(
        "The program states no expected output, only that its arguments are critical values for 5 %. Two "
        f"decimals would be a weak test, so each result must also lie within {tolerance} of the truth."
    )
    return Findings(checks, [rule, checks_table(checks, "qbasic", "The twelve calls, in binary32")])


def _check(entry: Entry, tolerance: float) -> Check:
    algorithm, arguments = ALGORITHMS[entry["function"]], entry["arguments"]
    sides = 2 if algorithm.two_sided else 1
    legacy = algorithm.function(*arguments)
    truth = refcalc.Value(lambda: sides * enclosure(algorithm.truth, *arguments))
    result = judge(entry, legacy, truth)
    if abs(float(legacy) - float(truth)) > tolerance:
        return replace(result, verdict=FAILED, note=f"More than {tolerance} from the truth.")
    return result
