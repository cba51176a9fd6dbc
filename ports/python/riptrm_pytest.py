"""A pytest test for each law. In a test file:

    from riptrm_pytest import laws

    test_laws = laws("port.py", known_failures={"geometry/distance": "arccos loses half the digits"})
"""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

import pytest

HERE = Path(__file__).resolve().parent


class CannotRun(Exception):
    pass


def _split(command):
    if sys.platform != "win32":
        return shlex.split(command)
    # There a backslash is part of a path.
    return [word.strip('"') for word in shlex.split(command, posix=False)]


def _join(paths):
    """A command for this system's shell. cmd.exe knows only double quotes, and a percent sign is escaped outside them."""
    if sys.platform != "win32":
        return shlex.join(paths)
    return " ".join('"' + re.sub(r"(\\*)%", r'\1\1"^%"', path) + '"' for path in paths)


def _executable(folder):
    """The nearest riptrm: the one that RIPTRM names, the project's own, that on the PATH, or this file's package."""
    if os.environ.get("RIPTRM"):
        return _split(os.environ["RIPTRM"])
    node = shutil.which("node")
    if node is None:
        raise CannotRun("riptrm needs Node.js 20.19 or later, and there is no `node` on the PATH. Install Node.js.")
    for parent in [folder, *folder.parents]:
        if (script := parent / "node_modules/riptrm/dist/cli/main.js").is_file():
            return [node, str(script)]
    if found := shutil.which("riptrm"):
        return [found]
    if (script := HERE.parent.parent / "dist/cli/main.js").is_file():
        return [node, str(script)]
    raise CannotRun(
        f"riptrm is not on the PATH, nor in a node_modules at or above {folder}. "
        "Install it there with npm, or set RIPTRM to the command that runs it."
    )


def _run(folder, *words):
    command = [*_executable(folder), *words, "--json", "-"]
    # A port finds the kit beside this file, and whatever the tests can import.
    paths = os.pathsep.join([*map(os.path.abspath, sys.path), str(HERE)])
    environment = {**os.environ, "PYTHONPATH": paths, "NO_COLOR": "1"}
    try:
        done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, encoding="utf-8")
    except OSError as error:
        raise CannotRun(f"riptrm cannot be started as {command[0]}: {error.strerror}") from None
    try:
        return json.loads(done.stdout)
    except ValueError:
        raise CannotRun(f"riptrm {words[0]} ended with status {done.returncode}:\n{done.stderr.strip()}") from None


def _listed(value):
    return [value] if isinstance(value, str) else list(value)


def _settle(law, report):
    """Shows what riptrm decided. A failure that has no test here, such as that of the run itself, goes to one that has."""
    tests = {test["name"]: test for test in report["tests"]}
    tested = report["tested"]
    host = min(tested, key=lambda name: ["failure", "skip", "known", "pass"].index(tests[name]["outcome"]))
    shown = [test for name, test in tests.items() if name == law or (law == host and name not in tested)]
    if failures := [test["text"] for test in shown if test["outcome"] in ("failure", "error")]:
        pytest.fail("\n\n".join(failures), pytrace=False)
    if tests[law]["outcome"] == "known":
        pytest.xfail(tests[law]["text"])
    if tests[law]["outcome"] == "skip":
        pytest.skip(tests[law]["text"])


def laws(port, *, only=(), require=(), known_failures=None, seed=None, runs=None, accuracy=None, flags=()):
    """A test with a case for each law. Give it a name that starts with `test`. Paths are taken from the test file's folder.

    port            a Python file, which this interpreter runs, or any command
    only, require   prefixes of law ids: those to run, and those that may not be skipped
    known_failures  expected failures: {law: reason}, a list of {"law", "variant", "severity", "reason"}, or a file of them
    flags           further words for `riptrm verify`
    """
    folder = Path(sys._getframe(1).f_globals.get("__file__", "./here")).resolve().parent
    is_script = str(port).endswith(".py") and (len(str(port).split()) == 1 or os.path.isfile(folder / port))
    command = _join([sys.executable, str(folder / port)]) if is_script else str(port)
    try:
        ids = [law["id"] for law in _run(folder, "list", *_listed(only))["laws"]]
    except CannotRun as error:
        message = str(error)
        # A failure and not a skip, or a machine without riptrm would pass every port.
        return lambda *self: pytest.fail(message, pytrace=False)

    def verify(tested):
        settings = {"--seed": seed, "--runs": runs, "--accuracy": accuracy}
        words = [str(word) for pair in settings.items() if pair[1] is not None for word in pair]
        words += [word for law in tested for word in ("--only", law)]
        for prefix in _listed(require):
            if not any(law.startswith(prefix) for law in ids):
                raise CannotRun(f'"{prefix}" is required, but no law that is to be run starts with it.')
            words += ["--require", prefix] * any(law.startswith(prefix) for law in tested)
        with tempfile.TemporaryDirectory() as scratch:
            known = known_failures
            if isinstance(known, dict):
                known = [{"law": law, "reason": reason} for law, reason in known.items()]
            if isinstance(known, (list, tuple)):
                text = json.dumps({"format": "riptrm-known-failures/1", "failures": known})
                known = Path(scratch, "known_failures.json")
                known.write_text(text)
            words += ["--known-failures", str(known)] if known else []
            report = _run(folder, "verify", "--port", command, *words, *map(str, _listed(flags)))
        for line in report.get("warnings", []) + [f"Stale known failure: {each}" for each in report.get("stale", [])]:
            warnings.warn(line)
        return {**report, "tested": tested}

    outcome = []

    @pytest.mark.parametrize("law", ids)
    def test(law, request):
        # Laws share their cases, so all are judged in one run; but only those that pytest's filters have left.
        if not outcome:
            selected = [item for item in request.session.items if getattr(item, "function", None) is test]
            try:
                outcome.append(verify([item.callspec.params["law"] for item in selected]))
            except CannotRun as error:
                outcome.append(str(error))
        if isinstance(outcome[0], str):
            pytest.fail(outcome[0], pytrace=False)
        _settle(law, outcome[0])

    # In a class, pytest would pass the instance as the first argument.
    return test if sys._getframe(1).f_locals.get("__qualname__") is None else staticmethod(test)
