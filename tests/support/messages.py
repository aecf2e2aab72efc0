"""Finds every translatable message. `python -m tests.support.messages` brings the shipped .po files up to date."""

import ast
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.pofile import write_po
from jinja2 import Environment, nodes

from ewars.core.language import read_translations

ROOT = Path(__file__).parent.parent.parent
TRANSLATIONS = ROOT / "templates" / "translations"
LANGUAGES = {"es": "n != 1", "fr": "n > 1", "pt": "n != 1"}
"""When each uses the plural."""
TEXTS = {"msg": 1, "plural": 2}


def _calls():
    """The file and the texts of each call; None for a text that is not a literal."""
    for path in sorted([*ROOT.glob("ewars/**/*.py"), *ROOT.glob("bot/**/*.py")]):
        for call in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(call, ast.Call) and (count := TEXTS.get(getattr(call.func, "id", ""))):
                yield path, [text.value if isinstance(text, ast.Constant) else None for text in call.args[:count]]
    for path in sorted(ROOT.glob("templates/**/*.*")):
        if path.parent != TRANSLATIONS:
            for call in Environment().parse(path.read_text(encoding="utf-8")).find_all(nodes.Call):
                if count := TEXTS.get(getattr(call.node, "name", "")):
                    yield path, [text.value if isinstance(text, nodes.Const) else None for text in call.args[:count]]


def messages():
    """Each message's id, as Babel has it, and the first file that uses it."""
    found = {}
    for path, texts in _calls():
        assert None not in texts, f"{path} has a message that is not a literal, so it cannot be translated"
        found.setdefault(texts[0] if len(texts) == 1 else tuple(texts), path.relative_to(ROOT).as_posix())
    return found


def save(code, translation_of):
    header = "# Machine translation, not checked by a native speaker. Corrections are welcome."
    catalogue = Catalog(code)
    catalogue.mime_headers = [("Plural-Forms", f"nplurals=2; plural=({LANGUAGES[code]});")]
    for key in messages():
        catalogue.add(key, translation_of(key))
        catalogue[key].flags.clear()
    kept = ("Language", "Plural-Forms", "MIME-Version", "Content-Type", "Content-Transfer-Encoding")
    fields = "".join(f'"{name}: {value}\\n"\n' for name, value in catalogue.mime_headers if name in kept)
    with (TRANSLATIONS / f"{code}.po").open("wb") as file:
        file.write(f'{header}\nmsgid ""\nmsgstr ""\n{fields}\n'.encode())
        write_po(file, catalogue, width=0, omit_header=True)


if __name__ == "__main__":
    for code in LANGUAGES:
        known = {message.id: message.string for message in read_translations(TRANSLATIONS / f"{code}.po")}
        save(code, known.get)
