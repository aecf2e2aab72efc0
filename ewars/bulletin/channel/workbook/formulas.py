"""The guide's method as spreadsheet formulas. Each repeats a function of `ewars.methods`; unknown is ""."""

from collections.abc import Mapping, Sequence

from ewars.core.levels import Level
from ewars.methods import surge as surges
from ewars.methods.channel.limits import PER
from ewars.methods.channel.model import Term
from ewars.methods.channel.outbreaks import ROUNDING
from ewars.methods.channel.response import ALARMS_FOR, OUTBREAK_WEEKS_FOR_EMERGENCY, WEEKS_WITHOUT_FORECAST


def if_known(cells: Sequence[str], then: str, otherwise: str = '""') -> str:
    return f"=IF(COUNT({','.join(cells)})={len(cells)},{then},{otherwise})"


def threshold(limit: str, population: str | None, min_cases: int, *, dashboard: bool) -> str:
    cases = f"{limit}*{population}/{PER}" if population else limit
    smallest = f"-INT({ROUNDING:.9f}-{cases})" if dashboard else f"MAX({min_cases},INT({cases}+{ROUNDING:.9f})+1)"
    return if_known([limit, *filter(None, [population])], smallest)


def reaches(value: str, threshold: str, otherwise: str = '""') -> str:
    """A formula that gives 1 where the value reaches the threshold: an outbreak week, or an alarm."""
    return if_known([value, threshold], f"IF({value}>={threshold},1,0)", otherwise)


def mean(cells: str) -> str:
    return f'=IF(COUNT({cells})>0,AVERAGE({cells}),"")'


def probability(terms: Sequence[Term], means: Mapping[str, str], coefficients: Sequence[str], begun: str) -> str:
    """The formula of the classic model's probability.

    It is empty unless `begun` holds, so that weeks of which nothing is known show nothing.
    """
    columns = ["1", *(column for term in terms for column in _columns(term, means[term.indicator]))]
    log_odds = "+".join(f"{coefficient}*{column}" for coefficient, column in zip(coefficients, columns, strict=True))
    known = if_known([means[term.indicator] for term in terms], f"1/(1+EXP(MIN(700,-({log_odds}))))")
    return f'=IF({begun},{known.removeprefix("=")},"")'


def _columns(term: Term, x: str) -> list[str]:
    if not term.knots:
        return [x]
    first, _, third, last = term.knots

    def cube(knot: float) -> str:
        return f"MAX({x}-({knot!r}),0)^3"

    def bend(knot: float) -> str:
        less, more = (last - knot) / (last - third), (third - knot) / (last - third)
        return f"({cube(knot)}-{cube(third)}*{less!r}+{cube(last)}*{more!r})/{(last - first) ** 2!r}"

    return [x, *map(bend, term.knots[:2])]


def run_length(flag: str, flag_before: str, run_before: str) -> str:
    return f"=IF({flag}=1,N({run_before})+1,IF(OR(ISNUMBER({flag}),NOT(ISNUMBER({flag_before}))),0,N({run_before})))"


def counted_alarm(alarm: str, own_values: Sequence[str]) -> str:
    return if_known(own_values, alarm) if own_values else f"={alarm}"


def after_gap(above: str, above_before: str, before: str) -> str:
    """1 from two weeks without a count until a count below the threshold."""
    return f"=IF(ISNUMBER({above}),{above}*N({before}),IF(ISNUMBER({above_before}),N({before}),1))"


def weeks_without_forecast(alarm: str, above: str, before: str) -> str:
    return f"=IF(ISNUMBER({alarm}),0,N({before})+COUNT({above}))"


def alarms_over_gaps(alarm: str, without_forecast: str, before: str) -> str:
    return (
        f"=IF(ISNUMBER({alarm}),{alarm}*(N({before})+1),IF({without_forecast}>{WEEKS_WITHOUT_FORECAST},0,N({before})))"
    )


def surge(cases: str, threshold: str, above: str, before: str) -> str:
    """1 from a surge until a count below the threshold."""
    beyond = f"N({cases})>=MAX({surges.TIMES}*{threshold},{threshold}+{surges.MORE})"
    return f"=IF(ISNUMBER({above}),IF({beyond},1,{above}*N({before})),N({before}))"


def own_level(alarm: str, alarm_run: str, above: str, above_run: str, surge: str, judged: str) -> str:
    """The formula of the week's own level, as a number of `Level` like the other levels here."""
    by_counts = f"IF(AND({above}=1,{above_run}>={OUTBREAK_WEEKS_FOR_EMERGENCY}),{Level.EMERGENCY:d},0)"
    by_counts += f",IF(AND({above}=1,{surge}=1),{Level.INITIAL:d},0)"
    return f"=MAX(IF({judged},{Level.NONE:d},0),IF({alarm}=1,{_by_alarms(alarm_run)},0),{by_counts})"


def left_standing(above: str, gap: str, alarms: str) -> str:
    return f"MAX(IF(AND({above}=1,{gap}=1),{Level.EMERGENCY:d},0),{_by_alarms(alarms)})"


def standing(own: str, complete: str, ceiling: str, before: str) -> str:
    return f"=MAX({own},MIN(N({before}),IF({complete},{ceiling},{max(Level):d})))"


def _by_alarms(in_a_row: str) -> str:
    formula = "0"
    for raised, needed in ALARMS_FOR.items():
        formula = f"IF({in_a_row}>={needed},{raised:d},{formula})"
    return formula


def level(own: str, stands: str, high: str, begun: str, words: Mapping[Level, str], watch: str) -> str:
    formula = f"IF({high},{watch},{words[Level.NONE]})"
    for raised in (one for one in words if one.raised):
        formula = f"IF({stands}={raised:d},{words[raised]},{formula})"
    return f'=IF({begun},IF({own}=0,{words[Level.NO_DATA]},{formula}),"")'


def action(level: str, actions: Mapping[str, str]) -> str:
    """`actions` maps the cell of each word to the cell of its action."""
    formula = '""'
    for word, own in actions.items():
        formula = f"IF({level}={word},{own},{formula})"
    return f"={formula}"
