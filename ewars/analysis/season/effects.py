"""A covariate's effects in words. An interval that holds no change at all is never worded as a change."""

from ewars.core.language import Message, msg
from ewars.methods.season.joint.shared import Effect
from ewars.methods.season.summary import Interval


def effect_sentences(effect: Effect, name: str) -> list[Message]:
    """`name` is the covariate's, as readers know it."""
    if effect.yearly:
        step = msg("in a year when {name} is {per} above the usual, as a weekly mean", name=name, per=effect.per)
    elif effect.covariate == "latitude":
        step = msg("for each degree north")
    elif effect.covariate == "longitude":
        step = msg("for each degree east")
    else:
        step = msg("where {name} is higher by {per}", name=name, per=effect.per)
    return [
        _of_peak(effect.change.peak_weeks, step),
        _of_factor(msg("The high-to-low ratio"), effect.change.ratio_factor, step),
        _of_factor(msg("The sharpness of the peak"), effect.change.sharpness_factor, step),
    ]


def _of_peak(weeks: Interval, step: Message) -> Message:
    if weeks.low > 0:
        return msg(
            "The peak comes {value:.2} weeks later {step} (95% interval: {low:.2} to {high:.2}).",
            step=step,
            **vars(weeks),
        )
    if weeks.high < 0:
        return msg(
            "The peak comes {value:.2} weeks earlier {step} (95% interval: {low:.2} to {high:.2}).",
            step=step,
            value=-weeks.value,
            low=-weeks.high,
            high=-weeks.low,
        )
    return msg(
        "The peak shows no clear shift {step} (95% interval: {early:.2} weeks earlier to {late:.2} later).",
        step=step,
        early=-weeks.low,
        late=weeks.high,
    )


def _of_factor(what: Message, factor: Interval, step: Message) -> Message:
    value, low, high = (100 * (number - 1) for number in vars(factor).values())
    if low > 0:
        text = msg("{what} rises by {value:.1}% {step} (95% interval: {low:.1}% to {high:.1}%).")
    elif high < 0:
        text = msg("{what} falls by {value:.1}% {step} (95% interval: {low:.1}% to {high:.1}%).")
        value, low, high = -value, -high, -low
    else:
        text, low = msg("{what} shows no clear change {step} (95% interval: {low:.1}% less to {high:.1}% more)."), -low
    return Message(text.template, {"what": what, "step": step, "value": value, "low": low, "high": high})
