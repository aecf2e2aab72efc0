import os
import subprocess

import pytest
import yaml

from ewars.core.resources import shipped
from ewars.publish.git import push_site, read_branch
from ewars.settings.publishing import PublishSettings
from tests.support.browser import program


@pytest.fixture
def remote(tmp_path, request):
    """A bare repository; calling it runs git there."""
    folder = tmp_path / "pages repo.git"
    hashes = f"--object-format={getattr(request, 'param', 'sha1')}"
    subprocess.run([program("git"), "init", "--quiet", "--bare", hashes, folder], check=True)

    def git(*arguments, given=None):
        author = ["-c", "user.name=test", "-c", "user.email=test@localhost"]
        command = ["git", *author, "--git-dir", folder, *arguments]
        return subprocess.run(command, input=given, check=True, capture_output=True, encoding="utf-8").stdout.strip()

    git.folder = folder
    return git


def start_branch(remote, branch, name):
    blob = remote("hash-object", "-w", "--stdin", given="theirs")
    tree = remote("mktree", "-z", given=f"100644 blob {blob}\t{name}\0")
    remote("update-ref", f"refs/heads/{branch}", remote("commit-tree", tree, "-m", "Start"))


def test_a_week_is_one_commit_and_repeating_it_adds_none(counts, run, remote, tmp_path):
    start_branch(remote, "gh-pages", "CNAME")
    config = counts({"North": [1], "Gone": [0]})
    for command in ("publish", "publish", "weekly"):
        assert run(command, "--remote", remote.folder, "-c", config).status == 0
    assert remote("log", "--format=%s", "gh-pages").splitlines() == ["Bulletin of 2015-W01", "Start"]

    (tmp_path / "public/notes.txt").write_text("not for the public")
    run("weekly", "--remote", remote.folder, "-c", counts({"North": [1, 0]}))
    files = remote("ls-tree", "-r", "--name-only", "gh-pages").splitlines()
    assert {"index.html", ".nojekyll", "CNAME", "archive/2015-W01.html", "archive/2015-W02.html"} <= set(files)
    assert not [name for name in files if "notes" in name]


def test_gitlab_gets_the_site_in_public_with_a_pipeline(counts, run, remote):
    config = counts({"North": [1]})
    config.write_text(
        config.read_text().replace("{folder: www}", "{remote: pages repo.git, branch: pages, pages: gitlab}")
    )
    assert run("publish", "-c", config).status == 0
    assert {"public/index.html", ".gitlab-ci.yml"} <= set(remote("ls-tree", "-r", "--name-only", "pages").splitlines())
    assert [job["pages"] for job in yaml.safe_load(remote("show", "pages:.gitlab-ci.yml")).values()] == [True]


def test_a_branch_with_someone_elses_files_is_left_alone(counts, run, remote, tmp_path):
    start_branch(remote, "main", "analysis.R")
    result = run("publish", "--remote", remote.folder, "--branch", "main", "-c", counts({"North": [1]}))
    assert result.status == 2
    assert remote("log", "--format=%s", "main") == "Start"
    assert not list(tmp_path.glob("ewars-state/archive/*"))


@pytest.mark.parametrize(
    "option", ["--remote=--upload-pack=touch made", "--remote=absent/repo.git", "--branch=--force"]
)
def test_a_bad_target_is_an_error_and_never_an_option_of_git(counts, run, tmp_path, option):
    assert run("publish", option, "-c", counts({"North": [1]})).status == 2
    assert not list(tmp_path.rglob("made"))


@pytest.mark.parametrize("empty", [True, False])
@pytest.mark.parametrize(("remote", "default"), [("sha256", "sha1"), ("sha1", "sha256")], indirect=["remote"])
def test_the_remotes_hash_format_is_used(remote, default, empty, tmp_path, monkeypatch):
    monkeypatch.setenv("GIT_DEFAULT_HASH", default)
    if not empty:
        start_branch(remote, "main", "README.md")
    target = PublishSettings(remote=str(remote.folder))
    for text in ("first", "second"):
        (tmp_path / "index.html").write_text(text)
        assert push_site(tmp_path, ["index.html"], target, tmp_path, text)
    assert read_branch(target, tmp_path, "index.html".__eq__) == {"index.html": b"second"}


def test_the_actions_example_keeps_its_state_although_somebody_has_pushed_meanwhile(remote, tmp_path):
    start_branch(remote, "main", "counts.csv")
    checkout, ours = tmp_path / "checkout", remote("rev-parse", "main")
    subprocess.run(["git", "clone", "--quiet", "--branch=main", remote.folder, checkout], check=True)
    remote("update-ref", "refs/heads/main", remote("commit-tree", "main^{tree}", "-p", ours, "-m", "New data"))
    (checkout / "ewars-state").mkdir()
    (checkout / "ewars-state" / "calibration.json").write_text("{}")
    workflow = yaml.safe_load((shipped("config") / "github-weekly.yml").read_text(encoding="utf-8"))
    steps = workflow["jobs"]["bulletin"]["steps"]
    (script,) = (step["run"] for step in steps if "git push" in step.get("run", ""))
    alone = os.environ | {"GIT_CONFIG_GLOBAL": os.devnull}
    subprocess.run([program("bash"), "-e", "-c", script], cwd=checkout, env=alone, check=True, capture_output=True)
    assert remote("log", "--format=%s", "main").splitlines() == ["Weekly state", "New data", "Start"]
    # With nothing new to keep, the next round must still start from another commit.
    subprocess.run([program("bash"), "-e", "-c", script], cwd=checkout, env=alone, check=True, capture_output=True)
    assert remote("rev-list", "--count", "main") == "4"
    assert steps[-1]["uses"].startswith("actions/deploy-pages@") and workflow["permissions"]["pages"] == "write"
