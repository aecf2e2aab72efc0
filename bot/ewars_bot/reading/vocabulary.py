"""The names by which a report may call diseases, indicators and the population."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from rapidfuzz.distance import OSA

from ewars.core.disease_names import names_of
from ewars.core.indicators import KindName
from ewars.core.language import msg
from ewars.settings.project import Project
from ewars.store.reports import POPULATION, Item
from ewars_bot.reading.tokens import Name, Unreadable, name_of

UNUSED = Item("indicator", "")
"""Weather that no disease of the project uses. Naming it must not cost the count beside it."""
SOME_DISEASE = Item("cases", "")
"""Cases of a disease that has yet to be asked for."""
_OTHER_WORDS = {
    "malaria": "paludismo palu",
    "hepatitis": "hepatite",
    "influenza": "flu gripe grippe",
    "tuberculosis": "tuberculose",
    "leptospirosis": "leptospirose",
    "diarrhoea": "diarrhea diarrea diarreia diarrhee",
}
"""What else a word in a disease's name may be, beyond the names that the bulletin translates."""
_SHORT_NAME = 5
"""A name of up to this many letters is often an everyday word in another language, as the French "zona" is."""
_MOST_LISTED = 12
_POPULATION_WORDS = ("population", "pop", "población", "pob", "população", "habitantes", "habitants", "inhabitants")
_WEATHER_WORDS: dict[KindName, str] = {
    "rainfall": "rain rainfall precipitation precip lluvia lluvias precipitación chuva chuvas precipitação pluie "
    "pluies précipitations pluviométrie",
    "temperature": "temp temperature temperatura",
    "humidity": "humidity hum rh hr ur humedad umidade humidade humidité",
}
_LOOKALIKES = frozenset(
    {"rubella", "rubeola", "rubeole", "roseola", "roseole", "variola", "variole", "chagas", "chancre"}
)
"""Real diseases that lie a letter or two from another one, and are never taken for a slip."""


class Vocabulary:
    def __init__(self, project: Project, diseases: Iterable[str]) -> None:
        self._project, self.diseases = project, list(diseases)
        self._items: dict[Name, set[Item]] = defaultdict(set)
        for key in self.diseases:
            self._add(Item("cases", key), key, project.disease_name(key), *project.disease(key).aliases)
        columns = dict.fromkeys(name for key in self.diseases for name in project.indicators_of(key))
        for column in columns:
            name = project.indicator_name(column)
            self._add(Item("indicator", column), column, name, name.partition("(")[0])
        given = set(self._items)
        self._languages: dict[Name, set[str]] = defaultdict(set)
        """The languages of each name that the project itself does not use."""
        for key in self.diseases:
            names = names_of(key)
            for code, name in names.items():
                if name_of(name) not in given:
                    self._add(Item("cases", key), name)
                    self._languages[name_of(name)].add(code)
            self._add(
                Item("cases", key), *(name for name in _reworded(names.get("en", key)) if name_of(name) not in given)
            )
        self._add(POPULATION, *_POPULATION_WORDS)
        for kind, words in _WEATHER_WORDS.items():
            alike = [name for name in columns if project.settings.indicator(name).measures(name).name == kind]
            for item in [Item("indicator", name) for name in alike] or [UNUSED]:
                self._add(item, *(word for word in words.split() if name_of(word) not in given))
        self._longest = max(map(len, self._items))

    def _add(self, item: Item, *names: str) -> None:
        for name in filter(None, map(name_of, names)):
            self._items[name].add(item)

    def word_for(self, item: Item) -> str:
        """The shortest plain name that means this item alone, for examples."""
        names = [name for name, items in self._items.items() if items == {item}]
        usual = [(word,) for word in ("rain", "temp", "humidity")]
        own = name_of(self._project.disease_name(item.name) if item.kind == "cases" else item.name)
        return " ".join(next((name for name in (*usual, own, *names) if name in names), own))

    def exact(self, words: Sequence[str]) -> int:
        """How many of the first `words` make a known name; as many as possible."""
        sizes = range(min(len(words), self._longest), 0, -1)
        return next((size for size in sizes if tuple(words[:size]) in self._items), 0)

    def known(self, name: Name, language: str) -> tuple[Item, bool]:
        """What a known name stands for, and whether that is only a guess for a writer of `language`."""
        if len(items := self._items[name]) > 1:
            raise self._ambiguous(name, items)
        spoken = {language, self._project.language.locale.language}
        foreign = name in self._languages and spoken.isdisjoint(self._languages[name])
        return next(iter(items)), foreign and len("".join(name)) <= _SHORT_NAME

    def guess(self, typed: Name) -> Item | None:
        """What an unknown name may be a slip for, or a part of, as "typhoid" is."""
        found = {item for name, items in self._items.items() if _is_slip(typed, name) for item in items}
        if not found and len("".join(typed)) > _SHORT_NAME:
            found = {item for name, items in self._items.items() if set(typed) < set(name) for item in items}
        if len(found) > 1:
            raise self._ambiguous(typed, found)
        return next(iter(found), None)

    def find(self, typed: Name) -> Item | None:
        """What a name stands for where nothing is stored, so that a guess does no harm."""
        return self.known(typed, "")[0] if typed in self._items else self.guess(typed)

    def unknown(self, text: str) -> Unreadable:
        known = [self.word_for(Item("cases", key)) for key in self.diseases]
        shown = known if len(known) <= _MOST_LISTED else [*known[:_MOST_LISTED], "…"]
        return Unreadable(msg("I do not know “{text}”. The diseases are: {names}.", text=text[:60], names=shown))

    def _ambiguous(self, typed: Name, items: set[Item]) -> Unreadable:
        text, names = " ".join(typed)[:60], sorted(map(self.word_for, items - {UNUSED}))
        return Unreadable(
            msg("I will not guess what “{text}” means. The nearest names: {names}.", text=text, names=names)
        )


def _reworded(name: str) -> list[str]:
    text = " ".join(words := name_of(name))
    return [text.replace(word, other) for word in words for other in _OTHER_WORDS.get(word, "").split()]


def _is_slip(typed: Name, name: Name) -> bool:
    """Short words must be exact, since one letter is all that tells hepatitis A from hepatitis B.

    So must the first letter, which fingers seldom miss: "teste" is another word than "peste".
    """
    if "".join(typed) == "".join(name):
        return True
    if len(typed) != len(name) or typed[0][0] != name[0][0]:
        return False
    for given, right in zip(typed, name, strict=True):
        allowed = 0 if len(right) < 5 or given in _LOOKALIKES else 1 if min(len(given), len(right)) < 9 else 2
        if OSA.distance(given, right) > allowed and not (len(right) == 4 and _is_swap(given, right)):
            return False
    return True


def _is_swap(given: str, right: str) -> bool:
    return sorted(given) == sorted(right) and OSA.distance(given, right) == 1
