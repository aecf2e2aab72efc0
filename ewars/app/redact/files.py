"""Takes a text out of the archive, the other files of the state, and a built or published site."""

import gzip
import json
import zipfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from ewars.app.redact.text import Unwanted
from ewars.core.atomic import write_text
from ewars.publish.folder import MANIFEST, files_in, manifest_text, own_files
from ewars.store.archive import ArchivedDisease, Edition, is_published_week


def redacted_edition(edition: Edition, unwanted: Unwanted) -> Edition:
    diseases, sums = (
        {key: _without_places(own, unwanted) for key, own in part.items() if not unwanted.is_in(key)}
        for part in (edition.diseases, edition.sums)
    )
    comment = unwanted.removed_from(edition.comment)
    return edition.model_copy(update={"diseases": diseases, "sums": sums, "comment": comment})


def _without_places(disease: ArchivedDisease, unwanted: Unwanted) -> ArchivedDisease:
    """An edition has no row for cases of unknown district, so the place's row goes."""
    kept = [not unwanted.is_in(code) for code in disease.districts]
    content = {
        name: [one for one, keep in zip(own, kept, strict=True) if keep] if isinstance(own, list) else own
        for name, own in disease.model_dump().items()
    }
    content["short_baseline"] = [code for code in disease.short_baseline if not unwanted.is_in(code)]
    return ArchivedDisease.model_validate(unwanted.removed_from_json(content, lambda _: ""))


def redact_file(path: Path, unwanted: Unwanted, renamed: Callable[[str], str] | None = None) -> bool:
    """Returns whether the file was changed. With `renamed`, JSON is changed value by value."""
    try:
        text = path.read_bytes().decode()
    except UnicodeDecodeError:
        return False
    if not unwanted.is_in(text):
        return False
    cleaned = unwanted.removed_from(text)
    if renamed and path.suffix == ".json":
        with suppress(ValueError):
            cleaned = json.dumps(unwanted.removed_from_json(json.loads(text), renamed), ensure_ascii=False) + "\n"
    write_text(path, cleaned)
    return True


def holds(path: Path, unwanted: Unwanted) -> bool:
    """Whether the text is in the file, or in what the file unpacks to. Pictures cannot be searched."""
    data = path.read_bytes()
    with suppress(OSError, EOFError, zipfile.BadZipFile):
        if data.startswith(b"PK"):
            with zipfile.ZipFile(path) as archive:
                return any(unwanted.is_in(archive.read(name).decode(errors="replace")) for name in archive.namelist())
        data = gzip.decompress(data) if path.suffix == ".gz" else data
    return unwanted.is_in(data.decode(errors="replace"))


def redact_site(folder: Path, unwanted: Unwanted) -> int:
    """Returns how many of ewars's files there held the text. One that is named after it, or is packed, is deleted."""
    if not (listed := set(own_files(folder))):
        return 0
    ours = [name for name in files_in(folder) if is_published_week(name) or name in listed]
    changed, gone = 0, set()
    for name in ours:
        path = folder / name
        if not unwanted.is_in(name) and redact_file(path, unwanted):
            changed += 1
        elif unwanted.is_in(name) or holds(path, unwanted):
            gone.add(name)
    # The text of a PDF file is not there as letters.
    gone |= {name for name in ours if name.endswith(".pdf") and (changed or gone)}
    for name in gone:
        (folder / name).unlink()
    if gone:
        write_text(folder / MANIFEST, manifest_text(name for name in listed if name not in gone))
    return changed + len(gone)
