import pytest

SUBJECTS = """
import math, os, time
import refcalc

def exact(x):
    return float(refcalc.norm.sf(x))

def off(x, ulps):
    value = exact(x)
    return value + ulps * math.ulp(value)

def rough(x):
    return off(x, 100 if x == 2 else 0)

def rougher(x):
    return off(x, {2: 100, 3: 5}.get(x, 0))

def fragile(x):
    if x == 3:
        raise ValueError("=1+1 <b>bold</b>")
    return exact(x)

def logged(x):
    x = float(x)
    with open("calls", "a") as log:
        print(x, file=log)
    while x >= 60 and os.path.exists("hold"):
        time.sleep(0.02)
    return math.erfc(x / 10 / math.sqrt(2)) / 2
"""


@pytest.fixture
def project(tmp_path, monkeypatch):
    """The current folder, holding a module `mine` of normal tails."""
    (tmp_path / "mine.py").write_text(SUBJECTS)
    monkeypatch.chdir(tmp_path)
    return tmp_path
