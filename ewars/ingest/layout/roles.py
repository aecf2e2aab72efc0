"""Tells what a column holds from its heading.

A heading must consist of known words alone: "County of residence" is a district column, "Konstanz County" is not.
"""

import re
from dataclasses import dataclass
from functools import lru_cache

from ewars.core.indicators import kind_of
from ewars.core.names import folded
from ewars.ingest.layout.vocabulary import is_statistic

TIME_ROLES = ("week", "date", "start", "end", "onset", "report")

_LINKS = r"of|the|de|del|la|le|l|du|des|d|das?|dos?|der|em|en|in|por|par|per|and|und|et|y|e"
_CODE = r"codes?|codigo|cod|cd|co|cve|clave|id|uid|pcode|geocodigo|ibge|fips|ags|iso3?|key"
_ANY = rf"{_LINKS}|{_CODE}|names?|nombre|nom|nome|nm|label|desc|no|nr|n|nu|num|number|numero"
_EPI = r"epi|epid|epidem\w*|iso|mmwr|cdc|calendar|calendario|current|morbidity|surveillance"
_REPORT = r"report\w*|notif\w*|declaration|meldung|melde|registro|registration|received|not"
_ONSET = r"onset|sintomas?|symptoms?|symptomes?|illness|erkrankung\w*|sin pri|ini sin|fis|pri|refdatum"
_HOME = r"residence|residencia|resi|resid|res|home|wohnort"
_WEEK = (
    r"weeks?|wk|semanas?|semaines?|(kalender|melde)?wochen?|kw|epi(week|wk)|isoweek|week(num|no|ofyear)|minggu|sem|se"
    r"|eweek|numsem"
)
_YEAR = r"years?|yr|ano|anio|anos|annee|an|(melde|kalender)?jahr|(epi|iso)year|tahun|yyyy"
_DATE = r"dates?|fecha|fec|data|datum|dt|day|dy|dia|jour|tag|time|timestamp"
_START = r"start\w*|begin\w*|commencing|from|inicio|inicial|debut|desde|von|ini"
_END = r"end|ending|ended|to|fin|final|fim|hasta|termino|bis|ende"
_PLACE_EXTRA = (
    rf"{_ANY}|{_REPORT}|{_HOME}|health|sanitaire|sanitari[oa]|salud|saude|sante|infeccao|infeccion|infection|ocurrencia"
    r"|procedencia|or|f|r|o|patient|en|es|pt|fr"
)
_LEVELS = (
    r"districts?|distritos?|distrikt|bezirk|(land|stadt)?kreis(e|name)?|county|counties|lga|woreda|kabupaten"
    r"|district(name|code|id)|(stadt )?landkreis|kreis stadt|(admin|adm) ?2",
    r"municip\w*|mun|mn|mpio|communes?|comunas?|canton|concelho|gemeinde|city|ciudad|cidade|ville|town|upazila|geocode|ubigeo",
    r"locations?|(organi[sz]ation|org) ?unit(name|id|code)?|ou|area|zone|zona|place|lugar|local|lieu|ort|localidad"
    r"|locality|localidade|territory|territorio|geo|gebiet|moh( area)?|rdhs|zs|jurisdiction|jurisdiccion",
    r"provinces?|provincias?|prov|departa?e?ment[os]?|depto|dpto|prefecture|governorate|division|parish|(admin|adm) ?1",
    r"states?|estados?|(sg )?uf|bundesland|entidad( federativa)?|(sub)?regions?|regiao|regiones|regional|etat|parent",
    r"country|pais|pays|land|(admin|adm) ?0",
)
_DISTANT_LEVEL = 3
"""From this one up, a level is the parent of a district, if there is a finer one."""
_COUNT = (
    r"cases?|casos?|cas|falle|faelle|fall|fallzahl(en)?|anzahl|counts?|notifications|notificacoes|erkrankungen|kasus"
    r"|conteo|contagem|totalcas(es|os)?"
)
_COUNT_EXTRA = (
    rf"{_ANY}|weekly|semanal(es)?|semanais|hebdomadaires?|new|nuevos|novos|nouveaux|neue|disease"
    r"|daily|cantidad|quantidade|qtde?|sum"
)
_CASE_KIND = (
    r"hospitali[sz]\w+|confirm\w+|suspect\w*|sospechosos|suspeitos|probables?|provaveis|reported|notifi\w+|reportados"
    r"|declares|gemeldete|bestatigte|admitted|admissions|positives?|positivos|clinical|lab|laboratory|observed|incident"
)
_VALUE = (
    r"(num |obs |count |metric |measure |indicator )?values?|valor(es)?|valeur|wert"
    r"|freq\w*|frecuencia|cantidad|quantidade|effectif|n|number|nombre|numero"
)
_POPULATION = (
    r"population|pop|poblacion|pob|populacao|bevolkerung|bevoelkerung|einwohner(zahl)?|habitante?s|inhabitants"
)
_POPULATION_EXTRA = (
    rf"{_ANY}|annual|anual|total\w*|estim\w+|est|residente?|mid|year|size|district|proje\w+|proyec\w+|census|(19|20)\d\d"
    r"|weekly|at|risk"
)
_DEATHS = (
    r"deaths?|died|dead|deceased|fatal\w*|obitos?|defunc\w+|muert[eo]s?|mort[eo]?s|fallecid\w+|deces|decede\w*"
    r"|todesfalle|verstorben\w*|gestorben\w*|kematian|meninggal|vifo|\w*死亡\w*|умер\w+|смерт\w+|\w*وفيات"
)
_DERIVED = re.compile(
    rf"\b({_DEATHS}|cfr|letalidade?|positivi(ty|dade?|te)"
    r"|rates?|tasa|taxa|taux|inciden(ce|cia)|inzidenz|percent\w*|pct|porcent\w+|"
    r"proportion|ratio|per 1\d*|median|mediana"
    r"|threshold|expected|completeness|timeliness|tests?|tested)\b"
)
_SO_FAR = r"cum|cumul\w*|acum\w*|kumul\w*|ytd|to date"
_RUNNING = re.compile(rf"\b({_SO_FAR}|previous|last year|anterior|vorjahr)\b")
_NO_NEW_CASES = re.compile(
    r"\b(proportion|percent\w*|porcent\w+|rates?|tasa|taxa|taux|ratio|per 1\d*|cfr|inciden(ce|cia)|inzidenz)\b"
    r"|\b(last|past|ultim[oa]s|derniere?s|letzten) (?!7 d|1 )\d+ (days|weeks|dias|semanas|jours|semaines|tagen?|wochen)"
)
_CLUTTER = re.compile(
    rf"{_CODE}|index|.* (u?id|code|codigo)|(u?id|cod|code|codigo|cd|cve) .*"
    r"|unnamed \d+|t|x|lat|latitude?|latitud|lon|lng|long|longitude?|longitud"
    r"|comments?|notes?|remarks?|stored ?by|last ?updated|created|follow ?up|(period|organisationunit|data)description"
    r"|(period|data)code|org ?unit ?level ?\d|numerator|denominator|factor|multiplier|divisor|quarter|trimestre|rank"
    r"|sort order|(e?status|tipo|type|class?if\w+) (de |do |of )?(caso|case)|case (status|type|classif\w+)"
)
_FOOTNOTE_MARK = re.compile(r" ?\([a-z]\)$")
_WEATHER = (
    r"\w*rain(fall|sum)?|precip\w*|prcp|lluvias?|chuvas?|pluies?|pluvio\w*|niederschlag\w*|\w*temperatur\w*|temp\w{0,4}"
    r"|t(avg|mean|min|max|med)|\w*humid\w*|humedad|umidade?|\w*feucht\w*|rh\w*|hr|ur"
)


@dataclass(frozen=True)
class KeyHeading:
    role: str
    rank: int = 0
    """Of two columns with one role, that with the lower rank is used."""
    is_code: bool = False
    is_wider: bool = False
    """A place that may be the district's parent."""


@lru_cache(maxsize=50_000)
def words_of(heading: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z]|ID\b)", " ", re.sub("[ºª°]", " ", heading[:300]))
    return re.sub(r"\b1 ?(?:os? )?(?=sint)", "", folded(spaced.replace("(s)", "")))


def _only(words: str, head: str, extra: str) -> bool:
    return words.count(" ") < 9 and bool(re.fullmatch(rf"(({extra}) )*({head})( ({extra}))*", words))


def _has(words: str, pattern: str) -> bool:
    return bool(re.search(rf"\b({pattern})\b", words))


@lru_cache(maxsize=50_000)
def key_of(heading: str) -> KeyHeading | None:
    """The role of a column that says where, when or what. The cells still have to bear it out."""
    words = words_of(heading)
    if not words or words.count(" ") > 9:
        return None
    for text in dict.fromkeys([words, words_of(re.sub(r"\(.*\)|\[.*\]", "", heading))]):
        other = _other(text)
        # `NU_NOTIFIC` is the number of a notification, and not its date.
        if key := (other if other and other.role == "id" else _time(text) or other or _place(text)):
            return key
    return None


def _time(words: str) -> KeyHeading | None:
    extra = f"{_ANY}|{_EPI}"
    when = f"{_WEEK}|{_DATE}"
    if _only(words, _YEAR, f"{extra}|{_REPORT}|{_ONSET}"):
        return KeyHeading("year", int(_has(words, _REPORT)) - int(_has(words, _EPI)))
    if _only(
        words,
        rf"{_ONSET}|onset(date|week)|dateonset",
        f"{extra}|{when}|{_START}|{_ONSET}|first|prime?i?r[oa]s|fever|rash|sign|signos|premiers",
    ):
        return KeyHeading("onset", int(_has(words, _WEEK)) + 2 * (not _has(words, when)))
    if _only(words, _WEEK, f"{extra}|{_YEAR}|{_WEEK}") or words in ("yearweek", "yyyyww", "yrwk", "anosemana", "ew"):
        return KeyHeading("week", 2 * (words in ("se", "sem", "ew")) + _has(words, _CODE), _has(words, _CODE))
    if _only(words, rf"{_REPORT}|meldedatum|report(date|week)", f"{extra}|{when}|{_YEAR}|on|at") and words != "not":
        return KeyHeading("report", int(_has(words, _WEEK)) + 2 * (not _has(words, when)))
    for role, head in (
        ("start", rf"{_START}|(week)?start(date)?|wochenbeginn|inise|debutsem"),
        ("end", rf"{_END}|(week)?end(date|ing)?"),
    ):
        if _only(words, head, f"{extra}|{when}|period[eo]?"):
            return KeyHeading(role)
    if _only(words, r"(time ?)?period[eo]?(id|name)?|pe|zeitraum", extra):
        return KeyHeading("date", int("name" in words) - 1 + 3 * (words == "pe"))
    if _only(words, _DATE, f"{extra}|{_WEEK}|observation|obs"):
        return KeyHeading("date", 1)
    if _only(words, r"months?|mes|mois|monat", f"{extra}|{_REPORT}|{_ONSET}"):
        return KeyHeading("month")
    return None


def _place(words: str) -> KeyHeading | None:
    if re.fullmatch(r"\w+ [a-z]", words):
        # "Zone D" is a name.
        return None
    for level, head in enumerate(_LEVELS):
        if _only(words, head, "|".join([_PLACE_EXTRA, *_LEVELS[level:]])):
            is_code = _has(words, rf"{_CODE}|no|nr|number|\w{{4,}}(id|code)")
            rank = 10 * level + 4 * (not _has(words, _HOME)) + _has(words, "names?|nombre|nome?") + 2 * is_code
            return KeyHeading("district", rank, is_code, level >= _DISTANT_LEVEL)
    return None


def _other(words: str) -> KeyHeading | None:
    disease = (
        r"diseases?|enfermedad(es)?|doencas?|agravos?|maladies?|krankheit(en)?|erreger|pathogen|diagnos\w+|diagnostico"
        r"|conditions?|events?|eventos?|padecimiento|pathologie|patologia|syndrome|data ?element|dx|data(name|id)"
        r"|indicators?|indicador|indicateur|variable|health topic"
    )
    person = r"case|caso|cas|fall|patient|paciente|record|notific\w*|epid|person"
    if _only(words, disease, f"{_ANY}|health|final"):
        return KeyHeading("disease", 2 * _has(words, rf"{_CODE}|dataid") + _has(words, r"indica\w+|variable"))
    if _only(
        words,
        r"ages?|edad|idade|alter|altersgruppe|agegroup|etari[oa]",
        rf"{_ANY}|{_YEAR}|ans|jahren?|groups?|grupos?|groupe|band|faixa|fx|tranche|classe?|range|patient|category",
    ):
        return KeyHeading("age", (" " in words) + 2 * _has(words, _CODE))
    if _only(words, r"sex|sexo|sexe|gender|genero|genre|geschlecht", f"{_ANY}|cs|patient"):
        return KeyHeading("sex")
    origin = (
        r"import(ed|ado|e|iert)|autoc?h?th?on\w*|autocton\w*|tpautocto|abroad|origin|infektions(ort|land)"
        r"|(place|country|lugar|pais|local|lieu|pays) (of|de|d) infec\w+|travel (related|associated)"
    )
    if _only(words, origin, f"{_ANY}|is|case|caso|infected|infection|acquired"):
        return KeyHeading("imported")
    if re.fullmatch(r"(cat(egory)?|attr(ibute)?) ?opt(ion)? ?combo( \w+)?|coc|aoc", words):
        return KeyHeading("part")
    if words in ("no", "nr", "s n", "sn", "s no", "sl no", "serial", "serial no", "serial number"):
        return KeyHeading("id", 1)
    if words == "deleted":
        return KeyHeading("deleted")
    if re.fullmatch(
        rf"(({person}) ?)?(id|uid)|({person}) (no|nr|number)|(id|nu|no|n) (d[eo] |du )?(caso|paciente|notific|patient)",
        words,
    ):
        return KeyHeading("id")
    return None


def mentions_week(text: str) -> bool:
    return _has(words_of(text), _WEEK)


def mentions_deaths(text: str) -> bool:
    return _has(words_of(text), _DEATHS)


def beside_deaths(heading: str) -> str | None:
    """What else the heading of a count of deaths names, such as a disease. None if it is no such count."""
    words = words_of(heading)
    rest = re.sub(rf"\b({_DEATHS})\b", " ", words)
    if rest == words or "%" in heading or "fatality" in words or _DERIVED.search(rest) or _RUNNING.search(rest):
        return None
    filler = rf"{_COUNT}|{_COUNT_EXTRA}|total\w*|nb|from|due|to|por|par|reported|nuevas|novas"
    return " ".join(word for word in rest.split() if not re.fullmatch(filler, word))


def is_running_total(heading: str) -> bool:
    return _has(words_of(heading), _SO_FAR)


def without_running(heading: str) -> str:
    """The heading without the words that make it a running total."""
    return " ".join(word for word in re.split(r"[\s_]+", heading) if not is_running_total(word))


def is_worked_out(label: str) -> bool:
    """Whether the label is that of a rate, or of a sum over the last weeks, whichever disease it names."""
    return "%" in label or bool(_NO_NEW_CASES.search(words_of(label)))


def subject_of(heading: str) -> str:
    """The heading without words such as "code" and "name", so that `id_depto` and `depto` are alike."""
    return "".join(word for word in words_of(heading).split() if not re.fullmatch(_ANY, word))


def is_this_week(heading: str) -> bool:
    """Whether the heading, beside the week's number, heads the week's count as against the year's so far."""
    return words_of(heading) in ("current week", "this week", "semana actual", "semana atual", "aktuelle woche")


@dataclass(frozen=True)
class Measure:
    variable: str
    """`cases`, `population`, `indicator` or `value`, which says nothing; or `ignored`."""
    about: str = ""
    """What else the heading names, such as the disease in "Dengue cases"."""
    kind: str = ""
    """The kind of cases, such as "confirmed"."""


@lru_cache(maxsize=50_000)
def measure_of(heading: str) -> Measure | None:
    """What a column of numbers measures, if its heading says."""
    words = words_of(heading)
    if _RUNNING.search(words) or is_statistic(heading):
        return Measure("ignored")
    if _DERIVED.search(words) or "%" in heading:
        return Measure("indicator")
    if _only(words, _POPULATION, _POPULATION_EXTRA):
        return Measure("population")
    if _has(words, _WEATHER) and kind_of(heading).name != "other":
        return Measure("indicator")
    if re.fullmatch(_VALUE, words) or is_this_week(heading):
        return Measure("value")
    if _CLUTTER.fullmatch(words) or (not words and heading != "?"):
        return Measure("ignored")
    heading = _FOOTNOTE_MARK.sub("", heading)
    parts = re.findall(r"[^\s_]+", heading if " " in heading else re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|\.", " ", heading))
    kinds = [part for part in parts if re.fullmatch(_CASE_KIND, folded(part))]
    if not kinds and not _has(words, _COUNT):
        return None
    said = re.compile(rf"(({_COUNT}|{_COUNT_EXTRA}|total|nb)( |$))*")
    rest = [
        part for part in parts if not said.fullmatch(folded(part)) or part in "<>+" or part.isdigit() or part == "D"
    ]
    if len(rest) == len(kinds):
        return Measure("cases", kind=" ".join(kinds))
    return Measure("cases", about=" ".join(rest).strip(" ,:-"))


def is_no_count(label: str) -> bool:
    """Whether rows with this label hold something else than new cases, such as tests, deaths or running totals."""
    measure = measure_of(label)
    other = bool(measure and measure.variable in ("indicator", "population"))
    return other or is_running_total(label) or is_worked_out(label)
