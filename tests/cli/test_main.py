"""The command as a real process."""

import os
import signal
import subprocess
import sys

import pytest

from spacy_orgtrans import __version__

COMMAND = [sys.executable, "-m", "spacy_orgtrans"]
PIPES = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}


def run(*arguments, **options):
    done = subprocess.run([*COMMAND, *arguments], capture_output=True, **options)
    return done.returncode, done.stdout.decode(), done.stderr.decode()


def test_version():
    assert run("--version") == (0, f"orgtrans {__version__}\n", "")


def test_help_imports_nothing_heavy():
    status, help, imports = run("--help", env={**os.environ, "PYTHONPROFILEIMPORTTIME": "1"})
    assert (status, "translate" in help) == (0, True)
    imported = {line.rpartition("|")[2].strip() for line in imports.splitlines()}
    assert not imported & {"spacy", "numpy", "requests", "rich", "openpyxl", "ray"}


def test_errors_take_one_line(tmp_path):
    status, _, said = run("translate", "absent.csv", cwd=tmp_path)
    assert (status, said) == (1, "Error: There is no file absent.csv. If it is a name, give it on standard input.\n")
    assert run("translate", "--no-such-option")[0] == 2


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_disk_takes_one_line():
    with open("/dev/full", "wb") as full:
        done = subprocess.run([*COMMAND, "translate", "Acme"], stdout=full, stderr=subprocess.PIPE)
    assert (done.returncode, done.stderr) == (1, b"Error: No space left on device.\n")


def test_an_ascii_locale_changes_nothing(tmp_path):
    (tmp_path / "词表.csv").write_text("青岚,Bluehaze\n", "utf-8")
    environment = {**os.environ, "LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    status, table, _ = run("translate", "青岚", "--glossary", "词表.csv", env=environment, cwd=tmp_path)
    assert (status, table.splitlines()[1].split()[:2]) == (0, ["青岚", "Bluehaze"])


def test_a_closed_pipe_is_quiet(tmp_path):
    (tmp_path / "names.txt").write_text("Acme Ltd\n" * 5000)
    with subprocess.Popen([*COMMAND, "translate", "names.txt", "--format", "jsonl"], cwd=tmp_path, **PIPES) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.wait(), process.stderr.read()) == (141, b"")


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interruption_leaves_no_file(tmp_path, number):
    command = [*COMMAND, "translate", "-", "-o", "out.csv", "--workers", "2"]
    # A shell starts background jobs with Ctrl-C ignored.
    restore = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # noqa: E731
    with subprocess.Popen(command, cwd=tmp_path, preexec_fn=restore, **PIPES) as process:
        process.stdin.write(b"Acme Ltd\n" * 40_000)  # more than a pipe holds, so work has begun when this returns
        process.stdin.flush()
        process.send_signal(number)
        assert (process.wait(), process.stderr.read()) == (128 + number, b"")
    assert list(tmp_path.iterdir()) == []
