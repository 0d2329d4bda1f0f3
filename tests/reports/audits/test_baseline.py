import json
from pathlib import Path

import pytest

import reports

FORMAT_1 = Path(__file__).with_name("baseline-format-1.csv")


@pytest.fixture
def gate(project, run_cli):
    def run(subject, *extra, grid="x=1..4", baseline="base.csv"):
        words = ("--truth", "norm.sf", "--grid", grid, "--baseline", baseline, "--json", *extra)
        done = run_cli("audit", f"mine:{subject}", *words)
        return done.status, json.loads(done.out)["baseline"] if done.out else done.err

    return run


def test_only_what_got_worse_fails(gate, project):
    assert gate("rough")[1]["written"]
    saved = (project / "base.csv").read_bytes()
    assert gate("rough")[0] == 0
    status, baseline = gate("exact")
    assert (status, baseline["better"]) == (0, 1)
    status, baseline = gate("rougher")  # its largest error is unchanged
    assert (status, [point["args"] for point in baseline["regressions"]]) == (1, [[3]])
    assert gate("fragile")[0] == 1
    assert (project / "base.csv").read_bytes() == saved


def test_a_known_failure_passes_and_an_update_accepts_a_new_one(gate):
    gate("exact")
    assert gate("fragile", "--update-baseline")[0] == 0
    assert gate("fragile")[0] == 0


def test_points_are_matched_by_their_arguments(gate):
    gate("rough")
    status, baseline = gate("rough", grid="x=9,2,1")
    assert (status, baseline["compared"], baseline["new"], baseline["missing"]) == (0, 2, 1, 2)
    status, message = gate("rough", grid="x=9")
    assert status == 2 and "none of these points" in message


def test_a_point_that_is_no_longer_resolved_fails(gate):
    gate("exact")
    assert gate("exact", "--max-bits", "20")[0] == 1


def test_several_subjects_and_optional_arguments(tmp_path):
    def run(second):
        subjects = [lambda x, scale=1: 0.25, lambda x, scale=1: second]
        table = reports.audit(subjects, "norm.sf", {"x": "0,-0.1", "scale": "1,2"}, baseline=tmp_path / "b")
        return [each["baseline"]["worse"] for each in table.attrs["summary"]["subjects"]]

    assert (run(0.5), run(0.5), run(0.3)) == ([0, 0], [0, 0], [0, 4])


def test_any_double_is_matched_again(tmp_path):
    def run():
        table = reports.audit(lambda x: 0.5, "norm.sf", {"x": "floats:-30:30:300"}, baseline=tmp_path / "b")
        return table.attrs["summary"]["baseline"]["compared"]

    assert (run(), run()) == (0, 300)


def test_format_1_still_opens(gate):
    status, baseline = gate("rough", baseline=FORMAT_1)
    assert (status, baseline["worse"], baseline["better"], baseline["new"]) == (1, 1, 1, 1)


def test_a_baseline_survives_a_windows_checkout(gate, project):
    (project / "base.csv").write_text(FORMAT_1.read_text(), encoding="utf-8-sig", newline="\r\n")
    assert gate("exact")[1]["compared"] == 3


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda text: text.replace("format 1", "format 2"), "newer refcalc"),
        (lambda text: text[:150], "damaged"),
        (lambda text: "", "damaged"),
        (lambda text: text.replace("0.17", "much"), "damaged"),
        (lambda text: text.replace(",0.4,measured", ""), "damaged"),
        (lambda text: text.replace(",ulp,", ",error,"), "no column"),
    ],
)
def test_a_bad_baseline_is_refused(gate, project, change, cause):
    (project / "base.csv").write_text(change(FORMAT_1.read_text()))
    status, message = gate("exact")
    assert status == 2 and cause in message


def test_another_file_is_never_overwritten(gate, project):
    status, message = gate("exact", "--update-baseline", baseline="mine.py")
    assert status == 2 and "not a refcalc baseline" in message
    assert "def exact" in (project / "mine.py").read_text()
