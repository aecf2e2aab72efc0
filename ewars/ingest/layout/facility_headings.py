"""The headings of a column of facilities, and of one of all consultations, in the four languages."""

import re

from ewars.ingest.layout.roles import words_of

_FACILITY = (
    r"(health ?(care )?|reporting |sentinel )?(facility|facilities|clinics?|hospitals?|dispensary)|hf|phc|phu"
    r"|health (cent(re|er)|post|unit)|(reporting|sentinel) (site|unit)"
    r"|(unidad|establecimiento|centro|puesto) de salud|unidad( medica| notificadora)?|establecimiento|clinica"
    r"|(etablissement|centre|poste|structure) de sante|(formation|structure) sanitaire|etablissement|fosa|hopital"
    r"|clinique|dispensaire|upgd|ipress"
    r"|(unidade|estabelecimento|centro|posto) de saude|unidade( sanitaria| notificadora)?|estabelecimento|ubs"
)
_CODE = r"code|codigo|cod|id|uid|clave"
_FILLER = rf"{_CODE}|name|nombre|nome?|of|the|de|del|du|da|do|la|l|d"
_ALL = r"total|totales|totais|all|todas|toutes|causes?|causas|number|no|nombre|numero|of|de|des|las|as|new|externas"
_CONSULTATIONS = r"(outpatient )?consultations|consultas|atendimentos|atenciones|(opd|outpatient) (attendances?|visits)"


def is_facility(heading: str) -> bool:
    return bool(re.fullmatch(rf"(({_FILLER}) )*({_FACILITY})( ?({_FILLER}))*", words_of(heading)))


def is_facility_code(heading: str) -> bool:
    return is_facility(heading) and bool(re.search(rf"\b({_CODE})\b|code$", words_of(heading)))


def is_consultations(heading: str) -> bool:
    """Those of one disease, such as "ILI consultations", are its cases."""
    return bool(re.fullmatch(rf"(({_ALL}) )*({_CONSULTATIONS})( ({_ALL}))*", words_of(heading)))
