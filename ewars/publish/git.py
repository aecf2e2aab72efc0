"""Publishes a site as one commit on a branch of a git remote. The user's own checkout is never touched."""

import json
import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from ewars.core.errors import InputError
from ewars.core.resources import shipped
from ewars.publish.folder import MANIFEST, manifest_text
from ewars.settings.publishing import PublishSettings
from ewars.store.archive import is_published_week

STARTER_FILES = {"CNAME", "README.md", "LICENSE", ".nojekyll", ".gitlab-ci.yml"}
"""A branch that holds no more than these may be taken over."""
TIMEOUT_SECONDS = 3600
_OF_ANOTHER_REPOSITORY = ("GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_OBJECT_DIRECTORY", "GIT_COMMON_DIR")


def without_password(text: str) -> str:
    return re.sub(r"(?<=://)[^/\s]*@", "", text)


@dataclass(frozen=True)
class _Git:
    folder: Path
    hash_format: str = "sha1"
    """That of the repository which `init` makes. It cannot fetch from or push to one of the other format."""

    def __call__(self, *arguments: str, given: str = "", allow: Sequence[int] = ()) -> str:
        inherited = {name: value for name, value in os.environ.items() if name not in _OF_ANOTHER_REPOSITORY}
        author = {
            f"GIT_{who}_{what}": value
            for who in ("AUTHOR", "COMMITTER")
            for what, value in (("NAME", "ewars"), ("EMAIL", "ewars@localhost"))
        }
        try:
            done = subprocess.run(
                ["git", *arguments],
                cwd=self.folder,
                env=author | inherited | {"GIT_DEFAULT_HASH": self.hash_format, "LC_ALL": "C"},
                input=given.encode("utf-8", "surrogateescape"),
                capture_output=True,
                timeout=TIMEOUT_SECONDS,
                check=False,
            )
        except subprocess.TimeoutExpired:
            raise InputError(f"git {arguments[0]} did not end within an hour. Try again.") from None
        if done.returncode and done.returncode not in allow:
            said = without_password(done.stderr.decode("utf-8", "replace").strip())
            raise InputError(f"git {arguments[0]} failed, and nothing was published. It said:\n{said}")
        return "" if done.returncode else done.stdout.decode("utf-8", "surrogateescape").rstrip("\n")


def push_site(site: Path, files: Sequence[str], target: PublishSettings, project_folder: Path, message: str) -> bool:
    """Pushes the site, and returns whether anything changed.

    The push is not forced, so it cannot undo someone else's.
    """
    try:
        return _push(site, files, target, project_folder, message, "sha1")
    except InputError as error:
        # An empty remote shows its hash format only by refusing the other.
        if "hash algorithm" not in str(error):
            raise
        return _push(site, files, target, project_folder, message, "sha256")


def _push(
    site: Path, files: Sequence[str], target: PublishSettings, project_folder: Path, message: str, if_empty: str
) -> bool:
    prefix = _prefix(target)
    with _fetched(target, project_folder, if_empty) as (git, remote, parent):
        entries = _foreign_entries(git, parent, target.branch) if parent else {}
        paths = "".join(json.dumps((site / name).absolute().as_posix(), ensure_ascii=False) + "\n" for name in files)
        blobs = git("hash-object", "-w", "--no-filters", "--stdin-paths", given=paths).split()
        ours = {prefix + name: blob for name, blob in zip(files, blobs, strict=True)}
        for name, text in {MANIFEST: manifest_text(ours), **_host_files(target)}.items():
            entries.setdefault(name, f"100644 blob {git('hash-object', '-w', '--stdin', given=text)}")
        entries |= {name: f"100644 blob {blob}" for name, blob in ours.items()}
        git(
            "update-index", "-z", "--index-info", given="".join(f"{entry}\t{name}\0" for name, entry in entries.items())
        )
        tree = git("write-tree")
        if parent and tree == git("rev-parse", f"{parent}^{{tree}}"):
            return False
        commit = git("commit-tree", tree, *(("-p", parent) if parent else ()), given=message)
        git("push", "--quiet", "--", remote, f"{commit}:refs/heads/{target.branch}")
    return True


def read_branch(target: PublishSettings, project_folder: Path, is_wanted: Callable[[str], bool]) -> dict[str, bytes]:
    """Some files of the published site, by their names in it."""
    with _fetched(target, project_folder) as (git, _, commit):
        paths = git("ls-tree", "-r", "-z", "--name-only", commit).split("\0") if commit else []
        names = {path.removeprefix(_prefix(target)): path for path in paths}
        return {
            name: git("cat-file", "blob", f"{commit}:{path}").encode("utf-8", "surrogateescape")
            for name, path in names.items()
            if is_wanted(name)
        }


def _prefix(target: PublishSettings) -> str:
    return "public/" if target.pages == "gitlab" else ""


@contextmanager
def _fetched(
    target: PublishSettings, project_folder: Path, if_empty: str = "sha1"
) -> Iterator[tuple[_Git, str, str | None]]:
    """A new repository in the remote's hash format, its address, and the branch's last commit if it has one."""
    if shutil.which("git") is None:
        raise InputError("Publishing to a remote needs git, which is not installed.")
    remote, branch = _address(target.remote or "", project_folder), f"refs/heads/{target.branch}"
    with tempfile.TemporaryDirectory(prefix="ewars-git-", ignore_cleanup_errors=True) as folder:
        listed = _Git(Path(folder))("ls-remote", "--heads", "--", remote)
        heads = {name: commit for commit, name in (line.split("\t") for line in listed.splitlines())}
        formats = ("sha256" if len(commit) == 64 else "sha1" for commit in heads.values())
        git, commit = _Git(Path(folder), next(formats, if_empty)), None
        git("init", "--quiet")
        if branch in heads:
            git("fetch", "--quiet", "--depth=1", "--", remote, branch)
            commit = git("rev-parse", "FETCH_HEAD")
        yield git, remote, commit


def _address(remote: str, project_folder: Path) -> str:
    """A URL as it is; a path from the project's folder; or the name of a remote of the checkout around the project."""
    if (path := project_folder / Path(remote).expanduser()).exists():
        return str(path.resolve())
    if re.fullmatch(r"\w[\w-]*", remote):
        named = _Git(project_folder)("remote", "get-url", "--push", remote, allow=(2, 128))
        if not named:
            raise InputError(f"The project's folder has no git remote `{remote}`. Give the repository's address.")
        top = Path(_Git(project_folder)("rev-parse", "--show-toplevel"))
        return str((top / named).resolve()) if (top / named).exists() else named
    return remote


def _foreign_entries(git: _Git, commit: str, branch: str) -> dict[str, str]:
    """What the branch holds that ewars did not put there, such as a CNAME file; and every published week."""
    listed = (line.split("\t", 1) for line in git("ls-tree", "-r", "-z", commit).split("\0") if line)
    entries = {name: entry for entry, name in listed}
    if MANIFEST not in entries and not entries.keys() <= STARTER_FILES:
        raise InputError(
            f"The branch {branch} holds files that ewars did not make, so it is left alone. Name a new branch."
        )
    try:
        ours = set(json.loads(git("cat-file", "blob", f"{commit}:{MANIFEST}", allow=(128,)))["files"])
    except (ValueError, KeyError, TypeError):
        ours = set()
    return {
        name: entry
        for name, entry in entries.items()
        if (name not in ours or is_published_week(name)) and name != MANIFEST
    }


def _host_files(target: PublishSettings) -> Mapping[str, str]:
    if target.pages == "gitlab":
        return {".gitlab-ci.yml": (shipped("site") / "gitlab-pages.yml").read_text(encoding="utf-8")}
    return {".nojekyll": ""}
