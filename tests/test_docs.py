"""The docs' snippets run, and their lists are complete."""

import re
from pathlib import Path

import pytest

import reliakit as rk
from reliakit import bundled
from reliakit.study import load_study
from reliakit.template import load_template

ROOT = Path(__file__).parent.parent


def read(page):
    return (ROOT / page).read_text("utf-8")


def snippets(page, language):
    found = re.findall(rf"```{language}\n(.*?)```", read(page), re.DOTALL)
    assert found
    return found


def test_the_library_snippets_print_what_they_say(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    for snippet in snippets("docs/library.md", "python"):
        exec(snippet, {})
        promised = re.findall(r"^print.*# (.*)$", snippet, re.MULTILINE)
        for line, start in zip(capsys.readouterr().out.splitlines(), promised, strict=True):
            assert line.startswith(start)


@pytest.mark.parametrize("page", ["README.md", "docs/study.md"])
def test_the_studies_shown_are_valid(page, write_log):
    assert load_study(write_log(snippets(page, "toml")[0], "study.toml")).parameters["overhaul_cost"] == 55000


def test_every_public_name_and_parameter_is_documented():
    assert not [name for name in rk.__all__ if f"`{name}" not in read("docs/library.md")]
    for template in bundled.template_names():
        assert not [
            name for name in load_template(template).settable if f"`{name}`" not in read("docs/study.md")
        ]
