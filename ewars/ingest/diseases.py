"""Tells which names are diseases, and which of them mean the same one."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from ewars.core.disease_names import names_of
from ewars.core.names import folded
from ewars.settings.disease import DiseaseSettings

_KNOWN = re.compile(
    r"\b(dengue|dhf|malari|paludi|chikun|zika|oropouche|chole?ra|colera|measles|sarampi?[oa]|rougeole|masern|rube[ol]"
    r"|roteln|mumps|parotid|oreillons|caxumba|varice|chicken ?pox|windpocken|zoster|pertuss|whooping|coqueluche"
    r"|keuchhusten|tos ferina|di(ph|f)th?eri|tetan|polio|afp\b|flaccid|meningi|meningo[ck]|en[cz]e(ph|f)alit|hepatit"
    r"|(para)?(typh|tifo)|salmonell?|shigell?|campylo|listeri|legionell?|leptospir|leishman|chagas|rabies|rabia\b"
    r"|raiva|tollwut|plague|peste\b|anthrax|antrax|botulism|brucell?|tubercul|tuberkul|tb\b|leprosy|hanseni|influenza"
    r"|gripp?e\b|flu\b|ili\b|sari\b|covid|sars|mers\b|rsv\b|pneumo|neumonia|diarrh|diarre|dysenter|disenter|awd\b"
    r"|gastroenter|[a-z]*virus|ebola|mpox|monkeypox|smallpox|nipah|hfmd|hand foot|scabies|conjun[ct]|melioid|giardi"
    r"|[ck]r[iy]ptosporid|yersini|e coli|ehec|borreli|lyme|fsme|s[yi](ph|f)ilis|gonorr|hiv\b|schistosom|fever|fiebre"
    r"|febre|fievre|[a-z]*fieber|haemophilus|scarlet|scharlach|respirator)"
)
_DENGUE_LIKE = re.compile(r"\b(dengue|chikun|zika)")
_FILLER = re.compile(
    r"fever|fiebre|febre|fievre|fieber|disease|virus|viral|infections?|acute|and|the|of|de|por|du|la|da|do|cases?|casos?"
    r"|cas|falle|weekly|number|new|total|reported|notified|confirmed|confirmad[oa]s|confirmes|suspected|sospechosos"
    r"|suspeitos|suspects|probables?|provaveis|hospitali[sz]ed|idsr?|count|cumulative|ac?umulad[oa]s|current|this|week"
)
_SEVERITY = re.compile(
    r"\b((with(out)?|con|sin|com|sem|avec|sans) (warning signs?|(senales|signos|sinais|signes) (de|d) alarm[ae]|alarma"
    r"|complica\w+|severe dehydration)|(no|non|not|nao) ?(grave|severe)|severe|grave|severo|mild|leve|moderate|simple"
    r"|(un|non )?complicated|(no )?complicad[oa]|class?i(c|co|ca|que)|ha?emorr?h?agi(c|co|ca|que)|shock syndrome)\b"
)
_SAME = {
    "dengue": "denguefieber",
    "dengue haemorrhagic": "dhf|dengue hemorrhagic",
    "hand foot mouth": "hfmd",
    "campylobacter": "campylobacteriosis|campylobacter enteritis|campylobacterenterosis|campylobacteriose",
    "salmonella": "salmonellosis|salmonellose|salmonelosis|salmonelose",
    "chickenpox": "varicella|chicken pox|varicela|varicelle|windpocken",
    "measles": "sarampion|sarampo|rougeole|masern",
    "malaria": "paludisme|paludismo",
    "cholera": "colera",
}
_USUAL = {other.replace(" ", ""): usual for usual, others in _SAME.items() for other in others.split("|")}


@lru_cache(maxsize=10_000)
def core(name: str) -> str:
    """What is left of a name without the words that come and go: "Dengue Fever" and "dengue cases" are `dengue`."""
    words = " ".join(word for word in exact(name).split() if not _FILLER.fullmatch(word))
    return _USUAL.get(words.replace(" ", ""), words) or exact(name)


def exact(name: str) -> str:
    """The name without case or accents. `<5` and `>5` stay apart."""
    return folded(name.replace("<", " lt ").replace(">", " gt ").replace("+", " plus ")) or name


def without_severity(name: str) -> str:
    """The disease, if the name is that of a disease with a grade such as "severe"; otherwise the name as it is."""
    rest = " ".join(_SEVERITY.sub(" ", "dengue" if folded(name) == "dhf" else folded(name)).split())
    return rest if rest != folded(name) and _KNOWN.search(rest) else name


def is_dengue_like(name: str) -> bool:
    return bool(_DENGUE_LIKE.search(folded(name)))


@dataclass(frozen=True)
class DiseaseNames:
    """The diseases of the settings, by every name that they go by."""

    by_name: Mapping[str, str]
    by_core: Mapping[str, str]

    @classmethod
    def of(cls, diseases: Mapping[str, DiseaseSettings]) -> "DiseaseNames":
        names = [(name, key) for key, own in diseases.items() for name in (own.name or key, *own.aliases)]
        names += [(key, key) for key in diseases]
        cores = {core(name): key for name, key in names}
        shared = {core(name) for name, key in names if cores[core(name)] != key}
        return cls({exact(name): key for name, key in names}, {c: key for c, key in cores.items() if c not in shared})

    def is_disease(self, name: str) -> bool:
        return exact(name) in self.by_name or core(name) in self.by_core or bool(_KNOWN.search(folded(name)))

    def is_plain_name(self, name: str) -> bool:
        """Whether the text names a disease, and says nothing else."""
        words = core(without_severity(name)).split()
        listed = exact(name) in self.by_name or core(name) in self.by_core or bool(names_of(name))
        return listed or all(_KNOWN.match(word) or len(word) == 1 for word in words)

    def identities(self, names: Sequence[str]) -> list[str]:
        """An identity for the names of one table: the settings' key, or else a text that other spellings share.

        Names that stand side by side are different diseases, however alike, unless the settings join them.
        """
        loose = [self.by_name.get(exact(name)) or self.by_core.get(core(name)) or core(name) for name in names]
        spellings: dict[str, set[str]] = {}
        for name, identity in zip(names, loose, strict=True):
            spellings.setdefault(identity, set()).add(exact(name))
        return [
            self.by_name.get(exact(name)) or (identity if len(spellings[identity]) == 1 else exact(name))
            for name, identity in zip(names, loose, strict=True)
        ]

    def named_in(self, text: str) -> str | None:
        """The one disease that a title or a file name mentions."""
        words = re.findall(r"[^\W\d_]+", text)
        for part in re.split(r"\s[-–:]\s|[,;:(]", re.sub(r"[\d_.]+", " ", text)):
            if (key := self.by_name.get(exact(part))) is not None:
                return key
        found = {
            core(word): word.lower() for word in words if self.is_disease(word) and not _FILLER.fullmatch(folded(word))
        }
        return next(iter(found.values())) if len(found) == 1 else None
