from datetime import date

import pytest

from ewars.core.errors import InputError
from ewars.core.language import language, msg, plural

HEADER = 'msgid ""\nmsgstr "Content-Type: text/plain; charset=UTF-8\\n"\n\n'


def test_numbers_dates_and_lists_follow_the_language():
    text = msg("{a} | {b:.1} | {c} | {d} | {e}", a=12345, b=2.5, c=date(2024, 3, 9), d=["x", "y"], e=None)
    assert language("en").say(text) == "12,345 | 2.5 | Mar 9, 2024 | x and y | –"
    assert language("pt").say(text) == "12.345 | 2,5 | 9 de mar. de 2024 | x e y | –"


def test_a_rounded_probability_never_looks_certain():
    assert [language("en").say(share, "%") for share in (0, 0.001, 0.125, 0.999)] == ["0%", "<1%", "13%", ">99%"]


def test_braces_in_a_users_text_are_not_fields():
    assert str(msg("In {district}", district="{district} {0.__class__}")) == "In {district} {0.__class__}"


def own_language(folder, entries):
    (folder / "translations").mkdir()
    (folder / "translations" / "de.po").write_text(HEADER + entries, encoding="utf-8")
    return language("de", folder)


def test_a_user_can_add_a_language_and_what_it_lacks_stays_english(tmp_path):
    german = own_language(
        tmp_path, 'msgid "{n} case"\nmsgid_plural "{n} cases"\nmsgstr[0] "{n} Fall"\nmsgstr[1] "{n} Fälle"'
    )
    assert [german.say(plural("{n} case", "{n} cases", n)) for n in (1, 2000)] == ["1 Fall", "2.000 Fälle"]
    assert german.say(msg("No data")) == "No data"


def test_a_translation_with_an_unknown_field_is_refused_by_line(tmp_path):
    with pytest.raises(InputError, match=r"de\.po, line 4.*\{kode\}"):
        own_language(tmp_path, 'msgid "District {code}"\nmsgstr "Bezirk {kode}"\n')
