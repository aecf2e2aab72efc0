"""The words that tables use for totals, gaps and groups, in English, Spanish, Portuguese, French and German."""

import re
import unicodedata
from collections.abc import Sequence
from functools import cache, lru_cache

from babel import Locale

from ewars.core.names import folded

_TOTAL = re.compile(
    r"(.* )?((sub|sous|grand)?tota(l|ls|les|is|ux|le)|(gesamt|zwischen)(summe|ergebnis)|insgesamt|gesamt|summe)( .*)?"
    r"|sum|suma|sum of .*|all|overall|both( sexes)?|ambos( sexos)?|tod[oa]s|tous|toutes|alle|ensemble|zusammen"
    r"|all (districts|regions|areas|provinces|states|counties|ages|diseases|sexes|weeks|causes)"
    r"|tod[oa]s (l?[oa]s) \w+|(tous|toutes) les \w+|todo el pais|national|nacional|nationwide|whole country"
    r"|(national |weekly |annual )?summary|resumen|resumo|synthese|recap(itulatif)?|consolidad[oa]|zusammenfassung"
    r"|pais|eu eea( .*)?|u ?s residents( .*)?"
)
_EVERYONE = re.compile(
    r"a?0+ ?\+|_?t|tot|btsx|m ?[+&/] ?f|persons|(all|tous|alle) (ages?|alter\w*|age groups|genders|persons|sexes)"
    r"|(les )?deux sexes|beide( geschlechter)?"
)
_UNKNOWN = re.compile(
    r"(.* )?(unknown|unspecified|unassigned|ignorad[oa]s?|ign|desconocid[oa]s?|desconhecid[oa]s?|inconnue?s?|unbekannt"
    r"|em branco|se ignora|sin (datos?|informacion|especificar|asignar|determinar|definir)|sem informacao"
    r"|not (stated|known|specified|recorded|reported|available)|(no|nao) (especificad|informad|identificad)[oa]"
    r"|no consta|non (precisee?|renseignee?|specifiee?)|nicht (ermittelbar|erhoben|zuordenbar|bekannt)"
    r"|(keine|ohne) angabe)( .*)?|missing|blank|unk|null|nan|n a|s d"
)
_ELSEWHERE = (
    "ไม่ระบุ|ไม่ทราบ|不明|不詳|不详|未知|미상|неизвестно|не указано|невідомо|غير معروف|غير محدد|अज्ञात|ያልታወቀ|bilinmiyor"
    "|tidak diketahui|không rõ|không xác định|haijulikani|sconosciuto|onbekend|nieznany|okänd|nepoznato"
)
_UNKNOWN_ELSEWHERE = frozenset(map(folded, _ELSEWHERE.split("|")))
"""The word for an unknown place in other languages, as machine translations."""
_STATISTIC = re.compile(
    r"(weekly |national )?(average|mean|median|minimum|maximum)|avg|promedio|mediana|moyenne|mediane|mittelwert"
    r"|durchschnitt|cumulative( total)?|(total )?ac?umulado"
)
_MISSING = re.compile(r"na|n a|nan|null|none|nd|n d|nr|n r|s d|sd|s i|k a|x|missing|no (data|report)|not reported|")
_NOTE = re.compile(
    r"[*†‡#]+ ?\D|\(\*|(data )?(sources?|fontes?|fuentes?|quellen?|not[ae]s?|anmerkung(en)?|hinweise?|legenda?e?"
    r"|remarques?|observaci[oó]n(es)?|obs|stand|datenstand)\b ?[:.]|[^:]*[^\W\d][^:]*:( |$)"
    r"|(last )?(updated|generated|exported|printed|prepared|downloaded|extracted)\b",
    re.IGNORECASE,
)
_FEMALE = re.compile(
    r"f|w|females?|wom[ae]n|girls?|femenin[oa]|feminin[oa]?|fem|mujer(es)?|mulher(es)?|femmes?|weiblich|frauen"
)
_MALE = re.compile(r"m|h|males?|m[ae]n|boys?|masculin[oa]?|masc|hombres?|varon(es)?|home(m|ns)|hommes?|mannlich|manner")
_YEARS = r"(?: ?(?:y|yrs?|years?|a|anos?|ans?|j|jahre?n?|m|months?|mes|meses|mois))?"
_AGE_GROUP = re.compile(
    rf"(?:age[ds]? |edad |a)?(?:\d{{1,2}}{_YEARS} ?(?:-|–|\.\.|to|a|bis) ?\d{{1,3}}{_YEARS}"
    rf"|(?:[<>≤≥]=?|under|over|menor(?:es)?(?: de)?|moins de|unter) ?\d{{1,2}}{_YEARS}"
    rf"|\d{{1,2}}{_YEARS} ?(?:\+|and (?:over|above)|[ye] (?:mas|mais|\+)|et plus){_YEARS})"
)
_ABROAD = re.compile(r"abroad|import\w+|foreign|overseas|travel\w*( .*)?|ausland|extranjero|exterior|(a l )?etranger")
_HOME = re.compile(r"domestic|local\w*( acquired)?|indigenous|auto(ch)?th?on\w*|autoc?ton\w*|inland|home")
_DIED = re.compile(
    r"(d(ea|ie)d|death|deceased|expired|obito|muert[eoa]|fallecid[oa]|mort[eoa]?|deces|decedee?|dcd)\b.*"
)
_SURVIVED = re.compile(
    r"(alive|living|surviv\w+|recover\w+|cured?|cura(d[oa])?|discharged?|viv[oa]|vivante?|guerie?|guerison|alta|sortie?"
    r"|recuperad[oa]|(in |under )?(treatment|care|hospital)|hospitali[sz]\w+|admitted|transfer\w*|referred)\b.*"
    r"|.*\b(other|outras?|otras?|autres?) caus[ae]s?"
)
_YES = re.compile(r"1|y|yes|true|t|s|si|sim|o|oui|j|ja|wahr|vrai|verdadero|verdadeiro")
_NO = re.compile(r"0|n|no|false|f|nao|non|nein|falsch|faux|falso")
DASHES = frozenset("-‐‑‒–—―−")


@lru_cache(maxsize=100_000)
def plain(text: str) -> str:
    """The text in lower case, without accents, and with the digits of any script as 0 to 9. Signs are kept."""
    if text.isascii():
        return text.lower()
    signs = unicodedata.normalize("NFKD", re.sub("[ºª°]", " ", text).casefold())
    kept = (sign for sign in signs if unicodedata.category(sign) not in ("Mn", "Cf"))
    return "".join(str(int(sign)) if sign.isdecimal() else "-" if sign in DASHES else sign for sign in kept).strip()


@lru_cache(maxsize=100_000)
def is_total(text: str) -> bool:
    return bool(_TOTAL.fullmatch(folded(text)))


@lru_cache(maxsize=100_000)
def is_unknown(text: str) -> bool:
    """`NA` alone is not: it is a name in some countries. Nor is Nan, a province of Thailand."""
    if text in ("Nan", "NAN"):
        return False
    return not text.strip("?-–—. ") or bool(_UNKNOWN.fullmatch(folded(text))) or folded(text) in _UNKNOWN_ELSEWHERE


def is_everyone(text: str) -> bool:
    """A total among groups of age or sex."""
    return is_total(text) or bool(_EVERYONE.fullmatch(plain(text)))


def age_range(text: str) -> tuple[int, int] | None:
    """The range of ages of a group that is plainly in years."""
    match = re.fullmatch(r"a?(\d\d?) ?(?:(?:-|\.\.|to|a|bis) ?a?(\d{1,3})|\+)(?: ?(?:y\w*|an\w*|jahre))?", plain(text))
    return (int(match[1]), int(match[2] or 200)) if match else None


def is_country(text: str) -> bool:
    return folded(text).replace(" ", "") in _countries()


@cache
def _countries() -> frozenset[str]:
    names = (name for code in ("en", "es", "pt", "fr", "de") for name in Locale(code).territories.values())
    return frozenset(folded(name).replace(" ", "") for name in names)


def is_statistic(text: str) -> bool:
    """The label of a row or a column that is worked out from the others, and is no sum."""
    return text == "%" or bool(_STATISTIC.fullmatch(folded(text)))


def is_missing(text: str) -> bool:
    """A sign that stands where there is no number."""
    return bool(_MISSING.fullmatch(folded(text)))


def is_note(text: str) -> bool:
    return bool(_NOTE.match(text[:300])) or text.count(" ") >= 9 or (text.startswith(("```", "&")) and not folded(text))


def is_age_group(text: str) -> bool:
    return bool(_AGE_GROUP.fullmatch(plain(text)))


def age_in_years(text: str) -> float:
    """An age, or the lower end of a group."""
    words = plain(text).replace(",", ".")
    number = re.search(r"\d+(\.\d+)?", words)
    if not number or words.startswith("-"):
        return float("nan")
    if re.match(r"<|≤|under|menor|moins|unter|less", words):
        return 0.0
    age = float(number[0])
    # Brazil's SINAN writes the unit first: 4025 is 25 years, 3006 is 6 months.
    if 1000 <= age < 4130:
        return age % 1000 / (8766, 365.25, 12, 1)[int(age // 1000) - 1]
    unit = re.match(r" ?(?:-\s*\d+ ?)?(?:(m)|(d|tag|jour)|(w|sem))", words[number.end() :])
    years = age / ((12, 365.25, 52.18)[(unit.lastindex or 1) - 1] if unit else 1)
    return years if years <= 125 else float("nan")


def sexes(texts: Sequence[str]) -> list[str | None]:
    """The sex that each text names. Beside H for *hombre*, M is *mujer*."""
    words = [folded(text) for text in texts]
    spanish = "h" in words and "f" not in words
    return [
        "female" if _FEMALE.fullmatch(word) or (spanish and word == "m") else "male" if _MALE.fullmatch(word) else None
        for word in words
    ]


def is_origin(text: str) -> bool:
    return bool(_ABROAD.fullmatch(folded(text)) or _HOME.fullmatch(folded(text)))


def infected_abroad(texts: Sequence[str], heading: str) -> list[bool | None]:
    """Yes and no answer the heading. Beside "abroad", any named place is at home."""
    words = [folded(text) for text in texts]
    asks_abroad = not any(_HOME.fullmatch(word) for word in folded(heading).split())
    any_abroad = any(_ABROAD.fullmatch(word) for word in words)

    def meaning(text: str, word: str) -> bool | None:
        if _YES.fullmatch(word) or _NO.fullmatch(word):
            return bool(_YES.fullmatch(word)) == asks_abroad
        if _ABROAD.fullmatch(word):
            return True
        at_home = _HOME.fullmatch(word) or (any_abroad and not is_unknown(text) and not is_missing(text))
        return False if at_home else None

    return [meaning(text, word) for text, word in zip(texts, words, strict=True)]


def yes_or_no(text: str) -> bool | None:
    word = folded(text)
    return True if _YES.fullmatch(word) or word == "x" else False if _NO.fullmatch(word) else has_died(text)


def has_died(outcome: str) -> bool | None:
    """Whether the outcome is a death from the disease. One that is under investigation is not known yet."""
    words = folded(outcome)
    if "investig" in words:
        return None
    return False if _SURVIVED.fullmatch(words) else True if _DIED.fullmatch(words) else None
