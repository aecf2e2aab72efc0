"""Tells from the names of a DHIS2 form's data elements which of them count a disease's cases, and which its deaths."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from ewars.core.disease_names import respelt
from ewars.core.names import folded
from ewars.dhis2.metadata import Named
from ewars.ingest.diseases import DiseaseNames, core, exact, is_dengue_like
from ewars.ingest.layout.roles import beside_deaths, measure_of, mentions_deaths

_SUSPECTED = r"suspect\w*|sospechos\w+|suspeit\w+|clinical|presumed"
_CONFIRMED = r"confirm\w*|probables?|provave\w+"
_FILLER = r"cases?|casos?|cas|new|nouveaux|nuevos|novos|total|number|nombre|numero|weekly|reported|idsr?"
_LINKS = r"of|from|de|du|des|d|por|par"
_NO_CASES = re.compile(
    r"\b(test\w*|rdt|tdr|positi\w+|negati\w+|samples?|specimens?|treat\w+|admi\w+|hospitali\w+|in ?patients?|refer\w+"
    r"|vaccin\w+|doses?|stock\w*|investigat\w+|contacts?|outbreaks?|alerts?)\b"
)
_GROUP = re.compile(
    r"\b((lt|gt|under|over|above|below) \d|\d+ ?(plus|y|yrs?|years?|m|months?|ans|anos|mois|meses)\b|\d+ (to |a )?\d"
    r"|(fe)?males?\b|pregnan|child|adult)"
)
_PREFIX = re.compile(r"(.+?)\s*(?:\s[-–]\s|[:_])\s*")
_BRACKETS = re.compile(r"[(\[]([^)\]]*)[)\]]")


@dataclass(frozen=True)
class Element:
    id: str
    name: str
    disease: str = ""
    deaths: bool = False
    rank: int = 0
    """Among a disease's elements, the lowest is taken. Suspected cases come first, since they are known first."""
    left_out: str = ""
    """Why it is not proposed."""

    @property
    def pair(self) -> str:
        """As `--element` takes it."""
        return f"{self.disease}{' deaths' * self.deaths}={self.id}"


def proposal(elements: Sequence[Named]) -> list[Element]:
    """Every element, with its disease or with the reason to leave it out."""
    prefixes = Counter(match[1] for one in elements if (match := _PREFIX.match(one.name)))
    # A prefix that most of the form shares names the programme, unless the form is about one disease.
    shared = [text for text, count in prefixes.items() if 2 * count > len(elements) and not _is_disease(text)]
    read = [_read(one, shared[0] if shared else "") for one in elements]
    usable = [one for one in read if not one.left_out]

    def rivals(disease: str, deaths: bool) -> list[Element]:
        own = [one for one in usable if (core(one.disease), one.deaths) == (core(disease), deaths)]
        return [one for one in own if one.rank == min(other.rank for other in own)]

    def judged(one: Element) -> Element:
        best, cases = rivals(one.disease, one.deaths), rivals(one.disease, False)
        if one not in best:
            why = "the form has a wider count of that disease, such as its suspected cases"
        elif len(best) > 1:
            why = "several elements have this meaning"
        elif len(cases) != 1:
            why = "no element has the cases to go with these deaths"
        else:
            return Element(one.id, one.name, cases[0].disease, one.deaths)
        return Element(one.id, one.name, left_out=why)

    return [one if one.left_out else judged(one) for one in read]


def _is_disease(text: str) -> bool:
    return DiseaseNames.of({}).is_disease(respelt(text))


def _has_role(text: str) -> bool:
    return mentions_deaths(text) or bool(re.search(rf"\b({_SUSPECTED}|{_CONFIRMED}|cases?|casos?|cas)\b", folded(text)))


def _subject(text: str) -> str:
    """What is left without the words for cases, deaths and their kinds."""
    words = (word for word in exact(text).split() if not re.fullmatch(f"{_SUSPECTED}|{_CONFIRMED}|{_FILLER}", word))
    rest = " ".join(word for word in words if not mentions_deaths(word))
    return re.sub(rf"^(({_LINKS}|due to)( |$))+", "", rest)


def _without_initials(name: str) -> str:
    """As in "Acute flaccid paralysis (AFP)"."""
    initials = "".join(word[0] for word in folded(name).split())
    return _BRACKETS.sub(lambda aside: "" if aside[1].isupper() and aside[1].lower() in initials else aside[0], name)


def _read(element: Named, prefix: str) -> Element:
    name = _without_initials(element.name.removeprefix(prefix))
    subject, asides, measure = _subject(name), _BRACKETS.findall(name), measure_of(name)
    if _GROUP.search(subject) or any(_has_role(aside) and _subject(aside) for aside in asides):
        return Element(element.id, element.name, left_out="it counts only some of the cases or deaths")
    deaths = beside_deaths(name) is not None
    # Without a word for cases or deaths, only a disease's bare name will do: "Meningitis (NmA)" is a test's result.
    counts = _has_role(name) or (_is_disease(subject) and not asides)
    derived = not deaths and (mentions_deaths(name) or (measure and measure.variable != "cases"))
    if not (subject and counts) or derived or _NO_CASES.search(subject):
        return Element(element.id, element.name, left_out="it does not seem to count a disease's cases or deaths")
    rank = 0 if re.search(_SUSPECTED, folded(name)) else 2 if re.search(_CONFIRMED, folded(name)) else 1
    disease = core(subject) if is_dengue_like(subject) and " " not in core(subject) else respelt(subject)
    return Element(element.id, element.name, disease, deaths, rank)
