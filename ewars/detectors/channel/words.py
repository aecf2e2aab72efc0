"""The fixed sentences of the EWARS method."""

from collections.abc import Iterable

from ewars.core.indicators import kind_of
from ewars.core.language import Message, msg
from ewars.core.levels import Level
from ewars.methods.channel.pooled.model import Driver, PooledModel
from ewars.methods.channel.regression import NoModel

ACTIONS = {
    Level.NONE: msg("Keep up routine surveillance and vector control."),
    Level.INITIAL: msg(
        "Check the data, tell local health staff and authorities, step up case finding, and check supplies."
    ),
    Level.EARLY: msg(
        "Send vector control teams to the places with cases, clear breeding sites with the community, "
        "and prepare clinics for more patients."
    ),
    Level.EMERGENCY: msg(
        "Start the emergency plan: confirm the outbreak, run vector control across the affected area, "
        "add hospital capacity, and inform the public."
    ),
}
WATCH = msg("Verify the count, and watch next week closely.")

NO_MODEL = {
    NoModel.NO_CHANNEL: msg("There is no outbreak probability, because that needs two years of counts to learn from."),
    NoModel.NO_INDICATORS: msg(
        "There is no outbreak probability, because this district has no usable alarm indicator."
    ),
    NoModel.TOO_FEW_WEEKS: msg(
        "There is no outbreak probability, because too few past weeks have both counts and indicators."
    ),
    NoModel.NO_SIGNAL: msg("There is no outbreak probability, because the weeks it would learn from hold no outbreak."),
    NoModel.ONLY_SIGNALS: msg(
        "There is no outbreak probability, because the weeks it would learn from hold nothing but outbreaks."
    ),
    NoModel.FAILED: msg(
        "There is no outbreak probability, because the model could not be fitted to this district's data."
    ),
}

_DRIVERS: dict[int, Message] = {
    Driver.UNDER_WAY: msg("the outbreak under way"),
    Driver.NEAR_THRESHOLD: msg("how near cases are to the threshold"),
    Driver.RISING: msg("rising cases"),
    Driver.HIGH_FOR_MONTHS: msg("more cases than usual in recent months"),
    Driver.THRESHOLD_FALLS: msg("a lower threshold in the coming weeks"),
    Driver.SEASON: msg("the time of year"),
    Driver.REGION: msg("the trend in the rest of the region"),
    Driver.COUNTRY: msg("the trend in the country"),
}


def what_drove(model: PooledModel, drivers: Iterable[int]) -> Message:
    """It names no count, so it gives away none that is hidden."""

    def cause(driver: int) -> Message:
        if driver in _DRIVERS:
            return _DRIVERS[driver]
        column, high = model.indicator_of(driver)
        kinds = [kind_of(name) for name in model.indicators]
        name = kind.word if (kind := kind_of(column)).name != "other" and kinds.count(kind) == 1 else column
        if high:
            return msg("{indicator} above its average", indicator=name)
        return msg("{indicator} below its average", indicator=name)

    return msg("What drove the alarm: {causes}.", causes=[cause(int(driver)) for driver in drivers if driver])


MODEL_NAMES = {
    "classic": msg("Classic model"),
    "pooled": msg("Pooled model"),
    "persistence": msg("Persistence"),
    "above": msg("Above the threshold"),
}
MEASURES = (
    ("warned", msg("Outbreaks warned of in advance"), "%"),
    ("lead", msg("Weeks of warning"), ".1"),
    ("false_alarms", msg("False alarms per district and year"), ".1"),
    ("sensitivity", msg("Sensitivity"), "%"),
    ("ppv", msg("PPV"), "%"),
    ("kappa", msg("Kappa"), ".2"),
    ("brier", msg("Brier score"), ".3"),
    ("onset_sensitivity", msg("Sensitivity before an outbreak"), "%"),
    ("onset_ppv", msg("PPV before an outbreak"), "%"),
)
"""The estimates of a backtest: the field of `Scores`, its name, and its number format."""


def conflict(*, alarm: bool) -> Message:
    """Says that the case forecast and the classic model disagree, and which of them knows what."""
    if alarm:
        what = msg("That is below the threshold, so the counts do not bear out the outbreak probability.")
    else:
        what = msg("That is above the threshold, so do not rely on the low outbreak probability.")
    why = msg("The probability comes from the indicators alone, and knows nothing of the counts.")
    return msg("{first} {second}", first=what, second=why)


def short_evaluation(weeks: int) -> Message:
    return msg(
        "The evaluation period is shorter than the two years that WHO's guide asks for (weeks with a count: {weeks}). "
        "Its scores may rest on a single outbreak.",
        weeks=weeks,
    )
