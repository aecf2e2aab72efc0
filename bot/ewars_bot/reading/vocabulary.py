"""The names by which a report may call diseases, indicators and the population."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from rapidfuzz import fuzz, process
from rapidfuzz.distance import OSA

from ewars.core.disease_names import names_of
from ewars.core.indicators import KindName
from ewars.core.language import msg
from ewars.settings.project import Project
from ewars.store.reports import POPULATION, Item
from ewars_bot.reading.tokens import Unreadable, name_of

UNUSED = Item("indicator", "")
"""Weather that no disease of the project uses. Naming it must not cost the count beside it."""
CASE_WORDS = frozenset({"cases", "case", "casos", "caso", "cas"})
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
Name = tuple[str, ...]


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
        for key in self.diseases:
            self._add(Item("cases", key), *(name for name in names_of(key).values() if name_of(name) not in given))
        self._add(POPULATION, *_POPULATION_WORDS)
        for kind, words in _WEATHER_WORDS.items():
            alike = [name for name in columns if project.settings.indicator(name).measures(name).name == kind]
            for item in [Item("indicator", name) for name in alike] or [UNUSED]:
                self._add(item, *(word for word in words.split() if name_of(word) not in given))
        if len(self.diseases) == 1:
            self._add(Item("cases", self.diseases[0]), *CASE_WORDS)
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

    def find(self, typed: Name) -> Item:
        """Forgives a slip only if a single thing can be meant."""
        found = self._items.get(typed) or {
            item for name, items in self._items.items() if _is_slip(typed, name) for item in items
        }
        if len(found) == 1:
            return next(iter(found))
        text = " ".join(typed)[:60]
        if not found:
            names = {name: " ".join(name) for name, items in self._items.items() if UNUSED not in items}
            near = process.extract(text, names, scorer=fuzz.WRatio, score_cutoff=75, limit=3)
            found = {item for _, _, name in near for item in self._items[name]}
        if found := found - {UNUSED, POPULATION}:
            choices = sorted(map(self.word_for, found))
            raise Unreadable(
                msg("I will not guess what “{text}” means. The nearest names: {names}.", text=text, names=choices)
            )
        known = [self.word_for(Item("cases", key)) for key in self.diseases]
        raise Unreadable(msg("I do not know “{text}”. The diseases are: {names}.", text=text, names=known))


def _is_slip(typed: Name, name: Name) -> bool:
    """Short words must be exact, since one letter is all that tells hepatitis A from hepatitis B."""
    if "".join(typed) == "".join(name):
        return True
    if len(typed) != len(name):
        return False
    for given, right in zip(typed, name, strict=True):
        allowed = 0 if len(right) < 5 or given in _LOOKALIKES else 1 if min(len(given), len(right)) < 9 else 2
        if OSA.distance(given, right) > allowed and not (len(right) == 4 and _is_swap(given, right)):
            return False
    return True


def _is_swap(given: str, right: str) -> bool:
    return sorted(given) == sorted(right) and OSA.distance(given, right) == 1
