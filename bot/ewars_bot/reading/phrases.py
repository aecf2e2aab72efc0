"""The everyday words of a report, in English, Spanish, Portuguese and French.

A word that is in none of these lists is never skipped: it makes the reading a guess. So a word belongs among the
fillers only if it can change no count, in any of the four languages.
"""

from collections.abc import Container
from enum import Enum, auto

from ewars_bot.reading.tokens import Name, name_of

_MOST_WORDS = 5
"""The length of the longest phrase."""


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
    FURTHER = auto()
    """It shows that a number may be meant to be added to the last."""
    NOTHING = auto()
    OTHER_MEANING = auto()
    """It shows that a number is not a week's count, so there is nothing to confirm."""
    UNKNOWN = auto()


def _phrases(text: str) -> frozenset[Name]:
    """Spaces divide the phrases, and hyphens the words of one."""
    return frozenset(map(name_of, text.split()))


_COURTESY = """
    hi hello hey hallo good-morning good-afternoon good-evening good-day good-night gud-morning morning afternoon
    evening morning-all hi-all hello-all dear-all gm greetings dear team sir sirs madam maam boss doctor doc dr nurse
    sister colleague colleagues friends everyone everybody guys folks thanks thank-you thank-u thanks-a-lot many-thanks
    very-much so-much thx thnx tnx tks ty please pls plz kindly regards best-regards kind-regards warm-regards rgds
    best-wishes sincerely cheers bye have-a-nice-day have-a-good-day god-bless stay-safe that-s-all that-is-all fyi
    sorry apologies delay late ok okay
    hola buenas buenos-dias buen-dia buenas-tardes buena-tarde buenas-noches muy-buenos-dias muy-buenas-tardes que-tal
    saludos un-saludo saludos-cordiales cordial-saludo estimado estimada estimados estimadas doctora dra licenciada
    licenciado lic jefe jefa señor señora sr sra enfermera enfermero compañero compañera compañeros compañeras colega
    colegas equipo a-todos a-todas gracias muchas-gracias mil-gracias grax por-favor porfa porfavor disculpe disculpen
    disculpa disculpas perdon demora retraso tardanza atentamente atte bendiciones abrazo un-abrazo feliz-dia
    feliz-tarde quedo-atento quedo-atenta es-todo eso-es-todo listo
    oi ola opa bom-dia boa-tarde boa-noite tudo-bem prezado prezada prezados prezadas caro cara caros pessoal gente
    equipe doutor doutora enfermeira enfermeiro chefe senhor senhora obrigado obrigada muito-obrigado muito-obrigada obg
    obgd brigado brigada grato grata valeu vlw blz beleza pfv desculpa desculpe desculpem atraso att abraço abraços
    um-abraço abs atenciosamente bom-trabalho boa-semana e-isso
    bonjour bonsoir salut coucou bjr bsr slt cher chere chers cheres docteur monsieur madame chef collegue collegues
    a-tous a-toutes tout-le-monde merci merci-beaucoup merci-bien mrc svp stp s-il-vous-plait desole desolee pardon
    excusez-moi retard cordialement bien-cordialement cdt salutations bonne-journee bonne-soiree bonne-semaine
    bonne-reception bon-courage bien-a-vous c-est-tout voila
"""
_LINKS = """
    of for from in the our ours my we i had have has got saw seen recorded registered reported notified there is are was
    were here it s this-is these-are note find below as-follows with number-of no-of due-to including only send sending
    submitting submit i-am
    de del por para en el la los las le les nuestro nuestros nuestra mi con hubo hay habia tuvimos tenemos tuve tengo
    son es fueron se reportan reporta reporto reportamos reportaron reportados reportado notifico notificamos
    notificados registraron registramos registrados presentaron presento envio enviamos mando paso comparto adjunto
    informo informamos numero-de aqui solo solamente unicamente correspondiente-a
    da do na nas pelo pela com houve teve tivemos temos tive tenho foram foi sao segue seguem registrado nosso nossa
    nossos enviando informando segue-o seguem-os o-atraso a-demora apenas somente so referente-a
    d du des l pour au notre nos nous avons on-a j-ai eu il-y-a enregistre enregistres notifie notifies recu recus voici
    dont avec nombre-de sont je vous envoie transmets signale ci-dessous seulement
"""
COURTESY = _phrases(_COURTESY)
ROLES: dict[Name, Role] = {
    phrase: role
    for role, text in {
        Role.FILLER: _COURTESY + _LINKS,
        Role.REPORT: "report reporting weekly update data figures counts numbers return returns summary "
        "surveillance reporte informe semanal datos cifras resumen vigilancia notificacion "
        "o-boletim o-relatorio boletim relatorio dados notificacao rapport hebdomadaire hebdo donnees chiffres "
        "declaration situation bilan",
        Role.CASES: "cases case casos caso cas cs",
        Role.DEATHS: "deaths death dead died muertes muerte muertos muerto fallecidos fallecido fallecida fallecidas "
        "fallecimientos defunciones defuncion decesos deceso obitos obito mortes morte mortos morto deces decedes "
        "decede morts mort",
        Role.NO: "no sin ningun ninguna no-hubo no-hay no-tuvimos no-tenemos no-se-presentaron no-se-registraron "
        "no-se-reportaron no-se-reportan sem nenhum nenhuma nao-houve nao-ha nao-teve nao-temos nao-registramos "
        "nao-tivemos aucun aucune pas-de pas-d pas-eu-de sans",
        Role.AND: "and y e et",
        Role.NEW: "new nuevo nuevos novo novos nouveau nouveaux",
        Role.FURTHER: "more another additional extra also too mas otro otra otros otras adicional adicionales tambien "
        "ademas mais outro outros tambem autre autres aussi de-plus supplementaire supplementaires",
        Role.NOTHING: "nothing nothing-to-report nil-report zero-report all-zero sin-novedad sin-novedades nada "
        "todo-cero todo-en-cero notificacion-negativa notificacao-negativa tudo-zero zerado tudo-zerado "
        "nada-a-notificar ras r-a-s rien rien-a-signaler",
        Role.OTHER_MEANING: "not never instead or less fewer plus minus under over age aged old year years yr yrs yo "
        "month months ago cumulative ytd since test tests tested negative discarded vaccinated doses type o ou menos "
        "edad ano anos mes meses menores mayores hace acumulado acumulados desde pruebas muestras negativos descartado "
        "descartados vacunados tipo nao idade maiores atras teste testes testados vacinados non pas ne encore moins "
        "ans mois cumul cumules depuis tdr negatifs vaccines more-than mas-de mas-que mais-de mais-que mais-do-que "
        "no-more no-other sin-mas sin-otros sem-mais sem-outros",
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


def longest(phrases: Container[Name], words: Name) -> int:
    """How many of the first words make a phrase; as many as possible."""
    return next((size for size in range(min(len(words), _MOST_WORDS), 0, -1) if words[:size] in phrases), 0)


def without(phrases: frozenset[Name], words: Name) -> Name:
    """The words that are left when the phrases are taken out, the longest first."""
    left: list[str] = []
    while words:
        size = longest(phrases, words)
        left += () if size else words[:1]
        words = words[size or 1 :]
    return tuple(left)
