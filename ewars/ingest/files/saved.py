"""When files were last saved. A checkout gives every file today's date, so git is asked about those that it keeps."""

import os
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

_NAMES_AT_ONCE = 50
_TIMEOUT_SECONDS = 60


@dataclass(frozen=True)
class Saved:
    moment: float
    unknown: str = ""
    """If the file may be any amount older than `moment`: why that is, and what would mend it."""


def when_saved(files: Sequence[Path]) -> dict[Path, Saved]:
    """A file that is as git has it is as new as its last commit. Any other is as new as the disk says."""
    saved = {path: Saved(path.stat().st_mtime) for path in files}
    checkouts: dict[Path, dict[Path, str]] = {}
    for path in files:
        real = path.resolve()
        if top := next((folder for folder in real.parents if (folder / ".git").exists()), None):
            checkouts.setdefault(top, {})[path] = real.relative_to(top).as_posix()
    for top, names in checkouts.items():
        commits, listed = dict[str, Saved](), list(names.values())
        try:
            for at in range(0, len(listed), _NAMES_AT_ONCE):
                commits |= _last_commits(top, listed[at : at + _NAMES_AT_ONCE])
        except (OSError, subprocess.SubprocessError):
            why = "It is in a git checkout, and git is not installed or cannot read that. Try `git status` there."
            commits = {name: Saved(saved[path].moment, why) for path, name in names.items()}
        for path, name in names.items():
            # On the computer where it was written, a file may have waited for days to be committed.
            if commit := commits.get(name):
                saved[path] = Saved(min(commit.moment, saved[path].moment), commit.unknown)
    return saved


def _last_commits(top: Path, names: Sequence[str]) -> dict[str, Saved]:
    """Leaves out the files that git does not track, and those that have changed since."""
    changed = _git(top, "status", "--porcelain", "-z", "--no-renames", "--untracked-files=no", "--", *names)
    kept = set(_git(top, "ls-files", "-z", "--", *names).split("\0")) - {line[3:] for line in changed.split("\0")}
    if not (kept := kept & set(names)):
        return {}
    shallow = _git(top, "rev-parse", "--is-shallow-repository").strip() == "true"
    why = "It is in a shallow git clone. Run `git fetch --unshallow`, or in GitHub Actions set `fetch-depth: 0`."
    # The author's date survives a rebase. `-c` lists what a merge itself has changed.
    options = ("--format=%x01%at %p", "--name-only", "-z", "-c", "--root", "--no-renames", "--no-show-signature")
    found: dict[str, Saved] = {}
    for commit in _git(top, "-c", "log.follow=false", "log", *options, "--", *kept).split("\1")[1:]:
        head, *touched = commit.split("\0")
        moment, *parents = head.split()
        # The oldest commit of a shallow clone seems to have added every file.
        own = Saved(float(moment), why if shallow and not parents else "")
        found = {name.removeprefix("\n"): own for name in touched} | found
    return {name: found[name] for name in kept & found.keys()}


def _git(top: Path, *arguments: str) -> str:
    # A hook's variables would point git at another repository.
    others = ("GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_OBJECT_DIRECTORY", "GIT_COMMON_DIR")
    done = subprocess.run(
        ["git", "--literal-pathspecs", "--no-optional-locks", *arguments],
        cwd=top,
        env={name: value for name, value in os.environ.items() if name not in others},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        timeout=_TIMEOUT_SECONDS,
        check=True,
    )
    return done.stdout.decode("utf-8", "surrogateescape")
