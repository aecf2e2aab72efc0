"""What well-known diseases are called in the shipped languages, and in German. The names are machine translations."""

from collections.abc import Mapping

from rapidfuzz.distance import OSA

from ewars.core.names import folded

_LANGUAGES = ("en", "es", "pt", "fr", "de")
_TABLE = """\
Acute flaccid paralysis|Parálisis flácida aguda|Paralisia flácida aguda|Paralysie flasque aiguë|Akute schlaffe Lähmung
Anthrax|Carbunco|Antraz|Maladie du charbon|Milzbrand
Avian influenza|Gripe aviar|Influenza aviária|Grippe aviaire|Aviäre Influenza
Botulism|Botulismo|Botulismo|Botulisme|Botulismus
Brucellosis|Brucelosis|Brucelose|Brucellose|Brucellose
Chickenpox|Varicela|Varicela|Varicelle|Windpocken
Cholera|Cólera|Cólera|Choléra|Cholera
Diphtheria|Difteria|Difteria|Diphtérie|Diphtherie
Ebola|Ébola|Ebola|Ebola|Ebolafieber
Lassa fever|Fiebre de Lassa|Febre de Lassa|Fièvre de Lassa|Lassafieber
Malaria|Malaria|Malária|Paludisme|Malaria
Measles|Sarampión|Sarampo|Rougeole|Masern
Meningitis|Meningitis|Meningite|Méningite|Meningitis
Meningococcal disease|Enfermedad meningocócica|Doença meningocócica|Infection à méningocoque|Meningokokken
Mumps|Parotiditis|Caxumba|Oreillons|Mumps
Pertussis|Tos ferina|Coqueluche|Coqueluche|Keuchhusten
Pharyngitis|Faringitis|Faringite|Pharyngite|Pharyngitis
Plague|Peste|Peste|Peste|Pest
Poliomyelitis|Poliomielitis|Poliomielite|Poliomyélite|Poliomyelitis
Pulmonary tuberculosis|Tuberculosis pulmonar|Tuberculose pulmonar|Tuberculose pulmonaire|Lungentuberkulose
Rabies|Rabia|Raiva|Rage|Tollwut
Scabies|Sarna|Escabiose|Gale|Krätze
Scarlet fever|Escarlatina|Escarlatina|Scarlatine|Scharlach
Shingles|Herpes zóster|Herpes-zóster|Zona|Gürtelrose
Smallpox|Viruela|Varíola|Variole|Pocken
Typhoid fever|Fiebre tifoidea|Febre tifoide|Fièvre typhoïde|Typhus abdominalis
West Nile fever|Fiebre del Nilo Occidental|Febre do Nilo Ocidental|Fièvre du Nil occidental|West-Nil-Fieber
Yellow fever|Fiebre amarilla|Febre amarela|Fièvre jaune|Gelbfieber"""
_BY_NAME = {
    folded(name): dict(zip(_LANGUAGES, names, strict=True))
    for names in (line.split("|") for line in _TABLE.splitlines())
    for name in names
}


def names_of(disease: str) -> Mapping[str, str]:
    """The disease's names by language, found from a whole name in any of them.

    It is empty for a disease that is not in the table.
    """
    return _BY_NAME.get(folded(disease), {})


def respelt(disease: str) -> str:
    """The folded name from the table, for a long one that is a letter off, as in "diptheria". Otherwise the same."""
    if len(name := folded(disease)) < 9 or name in _BY_NAME:
        return disease
    return next((known for known in _BY_NAME if OSA.distance(name, known) == 1), disease)
