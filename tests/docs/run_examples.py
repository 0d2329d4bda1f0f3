"""Run the examples of the manual: python tests/docs/run_examples.py [PAGE.md ...]

Each page runs in order, in an empty folder of its own.

- A `python` block is executed, and a `pycon` block is a doctest. They share one namespace.
- In a `console` block each `$ ` line is run by bash. It must exit with 0, or with N if it ends in
  `# exits N`, and the lines shown below it must appear in its output. `...` stands for any text.
- A block right after `<!-- file: NAME -->` is written to that file. Other blocks are not run.
"""

import contextlib
import doctest
import io
import os
import re
import subprocess
import sys
import tempfile
import time
import types
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BLOCK = re.compile(r"^(?:<!-- file: (?P<file>\S+) -->\n+)?```(?P<kind>\w*)\n(?P<text>.*?)^```$", re.M | re.S)
COMMAND = re.compile(r"^\$ (?P<command>(?:.*\\\n)*.*)\n(?P<shown>(?:(?!\$ ).*\n)*)", re.M)


def missing_line(shown, output):
    """The first line shown that the output lacks, in order and whatever the spacing."""
    output, position = " ".join(output.split()), 0
    for line in shown.splitlines():
        for piece in line.split("..."):
            piece = " ".join(piece.split())
            position = output.find(piece, position)
            if position < 0:
                return line
            position += len(piece)
    return None


def run_console(text):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    for match in COMMAND.finditer(text):
        command = match["command"]
        status = re.search(r"# exits (\d+)$", command)
        done = subprocess.run(
            ["bash", "-c", command],
            env={**os.environ, "PATH": path},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=600,
        )
        if done.returncode != (int(status[1]) if status else 0):
            yield f"$ {command}\nexited with {done.returncode}:\n{done.stdout[-3000:]}"
        elif (line := missing_line(match["shown"], done.stdout)) is not None:
            yield f"$ {command}\ndid not print {line!r}, but:\n{done.stdout[-3000:]}"


def run_doctest(text, namespace, page):
    test = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    test.globs = namespace
    failures = []
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    runner.run(test, out=failures.append, clear_globs=False)
    return failures


def faults_of(page):
    namespace = vars(types.ModuleType("example"))
    for block in BLOCK.finditer(page.read_text(encoding="utf-8")):
        if block["file"]:
            Path(block["file"]).write_text(block["text"], encoding="utf-8")
        elif block["kind"] == "console":
            yield from run_console(block["text"])
        elif block["kind"] == "pycon":
            yield from run_doctest(block["text"], namespace, page)
        elif block["kind"] == "python":
            with contextlib.redirect_stdout(io.StringIO()):
                exec(compile(block["text"], str(page), "exec"), namespace)


def main():
    pages = [Path(name).resolve() for name in sys.argv[1:]] or [
        ROOT / "README.md",
        *sorted(ROOT.glob("docs/*.md")),
    ]
    failed = 0
    for page in pages:
        started = time.monotonic()
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            sys.path.insert(0, folder)
            faults = list(faults_of(page))
            sys.path.remove(folder)
        print(
            f"{page.name}: {'FAILED' if faults else 'ok'} ({time.monotonic() - started:.0f} s)",
            *faults,
            sep="\n",
        )
        failed += bool(faults)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
