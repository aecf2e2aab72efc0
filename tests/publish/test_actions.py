"""The first job of the GitHub Actions example, with a shell function in the place of `gh`."""

import os
import subprocess

import pytest
import yaml

from ewars.core.resources import shipped
from tests.support.browser import program

JOBS = yaml.safe_load((shipped("config") / "github-weekly.yml").read_text(encoding="utf-8"))["jobs"]
GH = 'gh() { if [ "$1" = api ]; then echo "$ANSWER"; else echo "started $*"; fi; }\n'


def step(at, **variables):
    command = [program("bash"), "-e", "-c", GH + JOBS["check"]["steps"][at]["run"]]
    return subprocess.run(command, env=os.environ | variables, capture_output=True, text=True, check=False)


@pytest.mark.parametrize(("private", "allowed", "status"), [("true", "", 0), ("false", "", 1), ("false", "true", 0)])
def test_unhidden_counts_go_into_a_public_repository_only_by_consent(private, allowed, status):
    done = step(0, ANSWER=private, DATA_IS_PUBLIC=allowed)
    assert done.returncode == status == ("unhidden counts" in done.stdout)
    assert JOBS["bulletin"]["needs"] == "check"


@pytest.mark.parametrize(("newest", "output"), [("abc", "newest=true\n"), ("def", "")])
def test_a_run_on_a_commit_that_may_have_been_deployed_hands_over_to_a_new_one(tmp_path, newest, output):
    (file := tmp_path / "output").touch()
    done = step(1, ANSWER=newest, GITHUB_SHA="abc", GITHUB_OUTPUT=str(file))
    assert (file.read_text(), "started workflow run" in done.stdout) == (output, not output)


def test_the_checkout_has_the_history_that_dates_the_files():
    assert JOBS["bulletin"]["steps"][0]["with"]["fetch-depth"] == 0
