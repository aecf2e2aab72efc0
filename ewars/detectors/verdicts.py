"""Words for a week that was judged against a moving baseline: by Farrington, EARS or the short-baseline check."""

from collections.abc import Mapping
from dataclasses import replace

from ewars.core.language import Message, msg, plural
from ewars.core.levels import Level
from ewars.core.privacy import SmallCounts
from ewars.detectors.status import BY_COUNTS, Status
from ewars.methods.aberrations.levels import Verdicts
from ewars.methods.runs import run_lengths

STEPS = {
    "verify": msg("Verify the data: look for duplicates, late reports and typing errors."),
    "investigate": msg("Investigate: counts have been high for two weeks or more in a row."),
}
SHORT_BASELINE = msg(
    "Short-baseline check: there is too little history for the usual method, so this count is only compared with the "
    "weeks just before it, and with last year's if there are any."
)


def step_to_take(weeks_in_a_row: int, level: Level, actions: Mapping[str, str]) -> Message | str:
    """Verify in the first high week, and investigate from the second. The user's action for the level follows."""
    step = "verify" if weeks_in_a_row == 1 else "investigate"
    action = actions.get(step) or STEPS[step]
    return msg("{first} {second}", first=action, second=actions[level.key]) if level.key in actions else action


def explained(
    status: Status, verdicts: Verdicts, cell: tuple[int, int], actions: Mapping[str, str], small: SmallCounts
) -> Status:
    row, column = cell
    if verdicts.level[cell] <= Level.NONE:
        if verdicts.above[cell] == 1 and not small.hidden(status.cases or 0):
            return status.with_note(
                msg("That reaches the threshold, but the last four weeks have too few cases for an alert.")
            )
        return status
    in_a_row = int(run_lengths(verdicts.high[row, : column + 1])[-1])
    if verdicts.carried[cell]:
        more = msg("Cases have stayed high since they jumped. The threshold has only caught up with them.")
    elif verdicts.high[cell] == 1:
        more = plural(
            "Cases have reached the threshold for {n} week.",
            "Cases have reached the threshold {n} weeks in a row.",
            in_a_row,
        )
    else:
        more = msg("Cases have fallen, but it takes two quiet weeks to end an epidemic.")
    size = None if verdicts.carried[cell] or small.hidden(status.cases or 0) else status.size
    reason = msg("{first} {second}", first=msg("{size}.", size=size), second=more) if size else more
    return replace(status, reason=reason, trust=BY_COUNTS, action=step_to_take(in_a_row, status.level, actions))
