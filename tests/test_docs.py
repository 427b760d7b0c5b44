"""Each page's `sh` and `python` examples run, in order, in a folder like a fresh clone."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def run(command, folder):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = {**os.environ, "PATH": path, "COLUMNS": "120"}
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, f"{command[-1]}\n{done.stdout}\n{done.stderr}"
    return done.stdout


@pytest.fixture
def clone(tmp_path):
    for folder in ("assets", "configs", "examples"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    shutil.copy(ROOT / "project.yml", tmp_path)
    return tmp_path


def examples(page):
    # The README's first two commands make the environment that this test is running in.
    blocks = BLOCK.findall(page.read_text("utf-8"))
    return [(kind, code) for kind, code in blocks if kind in ("sh", "python") and "-m venv" not in code]


@pytest.mark.skipif(not shutil.which("bash"), reason="the shell examples need bash")
@pytest.mark.parametrize("page", [page for page in PAGES if examples(page)], ids=lambda page: page.name)
def test_examples_run(page, clone):
    # Shell examples come first, since they make the files that Python examples read.
    for language, command in (("sh", ["bash", "-euo", "pipefail", "-c"]), ("python", [sys.executable, "-c"])):
        if code := "\n".join(code for kind, code in examples(page) if kind == language):
            run([*command, code], clone)


def test_the_readme_shows_real_output(clone):
    readme = (ROOT / "README.md").read_text("utf-8")
    arguments = re.search(r"\.venv/bin/orgtrans (.*)", readme)[1].split()
    shown = next(code for kind, code in BLOCK.findall(readme) if kind == "text")
    printed = run([sys.executable, "-m", "spacy_orgtrans", *arguments], clone)
    assert printed.split() == shown.split()
    assert "composed" in printed
    assert "document" in printed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", BLOCK.sub("", page.read_text("utf-8")))
    assert [target for target in targets if not (page.parent / target).exists()] == []
