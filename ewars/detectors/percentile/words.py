"""The sentences of the percentile method."""

from ewars.core.language import Message, msg
from ewars.detectors.percentile.fit import PercentileFit, Values, WarningRecord
from ewars.methods.percentiles import LEAST_SPECIFICITY_PERCENT, Verdict

STALE = msg(
    "Recent weeks reach the epidemic value far more often than the baseline did. "
    "Either an epidemic is going on, or reporting has changed and the values are stale."
)


def why(values: Values, fit: PercentileFit) -> Message:
    """The reason for the verdict on a warning value."""
    record = values.record
    if values.warning_fixed:
        return msg("Fixed by hand.")
    if values.status is Verdict.SHORT_BASELINE:
        return msg(
            "There is no value: the baseline is too short, with a count in {weeks} of its weeks.", weeks=values.weeks
        )
    if values.status is Verdict.INCOMPLETE_BASELINE:
        counts = {"weeks": values.weeks, "total": fit.baseline_weeks}
        return msg(
            "There is no value: the baseline is too incomplete, with a count in {weeks} of its {total} weeks.", **counts
        )
    if record is None:
        return msg("Too few cases: the 90th percentile is below 1.")
    if values.status is Verdict.ACCEPTED:
        return msg("Accepted: it came before an epidemic, and its specificity is 95% or more.")
    if values.candidate == values.epidemic_value:
        return msg("Rejected: it rounds to the same count as the epidemic value.")
    if 100 * (record.warnings - record.true_warnings) > (100 - LEAST_SPECIFICITY_PERCENT) * record.calm_weeks:
        return msg("Rejected: its specificity is under 95%.")
    return msg("Rejected: it came before no epidemic.")


def warning_record(baseline: WarningRecord | None, later: WarningRecord | None) -> Message:
    """Weeks that the value has not seen are the fairer test, so they come first."""
    if later and later.warnings:
        counts = {"true": later.true_warnings, "warnings": later.warnings}
        return msg("Since the baseline, an epidemic has followed {true} of {warnings} warnings here.", **counts)
    if baseline and baseline.warnings:
        counts = {"true": baseline.true_warnings, "warnings": baseline.warnings}
        return msg("In the baseline, an epidemic followed {true} of {warnings} warnings here.", **counts)
    return msg("Warnings here are untested: there is no past warning to judge them by.")
