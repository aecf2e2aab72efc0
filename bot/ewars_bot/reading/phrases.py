"""The everyday words of a report, in English, Spanish, Portuguese and French.

A word that is in none of these lists is never skipped: it makes the reading a guess. So a word belongs among the
fillers only if it can change no count, in any of the four languages.
"""

from enum import Enum, auto

from ewars_bot.reading.tokens import Name, name_of


class Role(Enum):
    NAME = auto()
    NUMBER = auto()
    CASES = auto()
    DEATHS = auto()
    NO = auto()
    """A zero for what follows it, as in "no measles"."""
    BREAK = auto()
    AND = auto()
    FILLER = auto()
    REPORT = auto()
    """A filler, except that "no dengue report" is not zero cases."""
    NEW = auto()
    NOTHING = auto()
    OTHER_MEANING = auto()
    """It shows that a number is not a week's count, so there is nothing to confirm."""
    UNKNOWN = auto()


def _phrases(text: str) -> frozenset[Name]:
    """Spaces divide the phrases, and hyphens the words of one."""
    return frozenset(map(name_of, text.split()))


_COURTESY = """
    hi hello hey good-morning good-afternoon good-evening good-day good-night morning gm greetings dear team all-of-you
    sir madam maam doctor doc dr colleagues everyone thanks thank-you thank-u thanks-a-lot many-thanks very-much thx tnx
    ty please pls plz kindly regards best-regards kind-regards cheers sorry apologies delay late ok okay
    hola buenas buenos-dias buen-dia buenas-tardes buenas-noches saludos un-saludo saludos-cordiales cordial-saludo
    estimado estimada estimados estimadas doctora dra licenciada lic jefe jefa compañeros colegas equipo a-todos gracias
    muchas-gracias mil-gracias grax por-favor porfa disculpe disculpen disculpa perdon demora retraso atentamente atte
    oi ola bom-dia boa-tarde boa-noite prezado prezada prezados prezadas pessoal gente equipe doutor doutora obrigado
    obrigada muito-obrigado muito-obrigada obg brigado brigada grato grata valeu vlw desculpa desculpe atraso att abraço
    abraços um-abraço abs atenciosamente
    bonjour bonsoir salut bjr bsr slt cher chere chers docteur monsieur madame chef collegues a-tous merci
    merci-beaucoup merci-bien svp stp s-il-vous-plait desole desolee pardon retard cordialement bien-cordialement cdt
    bonne-journee bonne-soiree
"""
_LINKS = """
    of for from in the our my we i had have has got saw seen recorded reported there is are was were here it s note find
    below with number-of no-of due-to including
    de del por para en el la los las les nuestro mi con hubo hay habia tuvimos tenemos tuve son es fueron se reportan
    reporto reportamos reportaron reportados registraron registramos registrados presentaron envio informo informamos
    numero-de aqui
    da do na nas pelo pela com houve teve tivemos temos tive foram foi sao segue seguem registrado nosso segue-o
    o-atraso
    d du des l le pour au notre nous avons on-a eu il-y-a enregistre enregistres voici dont avec nombre-de sont
"""
COURTESY = _phrases(_COURTESY)
ROLES: dict[Name, Role] = {
    phrase: role
    for role, text in {
        Role.FILLER: _COURTESY + _LINKS,
        Role.REPORT: "report reporting weekly update data figures counts reporte informe semanal datos notificacion "
        "o-boletim o-relatorio boletim relatorio dados notificacao rapport hebdomadaire hebdo donnees declaration",
        Role.CASES: "cases case casos caso cas",
        Role.DEATHS: "deaths death dead died muertes muerte muertos muerto fallecidos fallecido fallecida fallecidas "
        "fallecimientos defunciones defuncion decesos deceso obitos obito mortes morte mortos morto deces decedes "
        "decede morts mort",
        Role.NO: "no sin ningun ninguna no-hubo no-hay no-tuvimos sem nenhum nenhuma nao-houve nao-ha nao-teve "
        "nao-tivemos aucun aucune pas-de pas-d sans",
        Role.AND: "and y e et",
        Role.NEW: "new nuevo nuevos novo novos nouveau nouveaux",
        Role.NOTHING: "nothing nothing-to-report nil-report zero-report all-zero sin-novedad sin-novedades nada "
        "todo-cero todo-en-cero notificacion-negativa notificacao-negativa tudo-zero nada-a-notificar ras r-a-s rien "
        "rien-a-signaler",
        Role.OTHER_MEANING: "not never instead or more less fewer another additional extra plus minus under over age "
        "aged old year years yr yrs yo month months ago cumulative ytd since test tests tested negative discarded "
        "vaccinated doses type o ou mas menos otro otra otros otras adicional adicionales edad ano anos mes meses "
        "menores mayores hace acumulado acumulados desde pruebas muestras negativos descartado descartados vacunados "
        "tipo nao mais outro outros idade maiores atras teste testes testados vacinados non pas ne encore autre autres "
        "moins ans mois cumul cumules depuis tdr negatifs vaccines",
    }.items()
    for phrase in _phrases(text)
}
NUMBER_WORDS: dict[Name, int] = {
    phrase: number
    for number, text in enumerate(
        (
            "zero cero nil none ninguno neant",
            "one un uno una um uma une",
            "two dos dois duas deux",
            "three tres trois",
            "four cuatro quatro quatre",
            "five cinco cinq",
            "six seis",
            "seven siete sete sept",
            "eight ocho oito huit",
            "nine nueve nove neuf",
            "ten diez dez dix",
        )
    )
    for phrase in _phrases(text)
}
UNITS = frozenset({"mm", "c", "%", "degrees", "grados", "graus", "degres"})
DISTRICT_WORDS = frozenset({"district", "distrito"})

YES_WORDS = _phrases(
    "yes y yeah yep ok okay confirm confirmed correct right that-s-right it-s-correct si confirmo correcto es-correcto "
    "sim isso certo correto esta-correto oui exact c-est-exact c-est-ca d-accord"
)
NO_WORDS = _phrases("no n nope wrong incorrect incorrecto nao errado non faux")
CORRECTION_WORDS = _phrases(
    "i-meant meant it-s it-is it-was should-be correction son es eran era quise-decir correccion sao e foram correcao "
    "c-est c-etait plutot"
)
TOTAL_WORDS = _phrases("total in-all replace en-total no-total au-total")
ADD_WORDS = _phrases("add new more sumar nuevo nuevos somar novo novos ajouter nouveau nouveaux")


def without(phrases: frozenset[Name], words: Name) -> Name:
    """The words that are left when the phrases are taken out, the longest first."""
    left: list[str] = []
    while words:
        size = max((len(phrase) for phrase in phrases if words[: len(phrase)] == phrase), default=0)
        left += () if size else words[:1]
        words = words[size or 1 :]
    return tuple(left)
