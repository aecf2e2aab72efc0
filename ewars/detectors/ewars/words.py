"""The fixed sentences of the EWARS method."""

from ewars.language import msg
from ewars.levels import Level
from ewars.methods.ewars.regression import NoModel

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

NO_MODEL = {
    NoModel.NO_CHANNEL: msg("There is no forecast, because that needs two years of counts to learn from."),
    NoModel.NO_INDICATORS: msg("There is no forecast, because this district has no usable alarm indicator."),
    NoModel.TOO_FEW_WEEKS: msg("There is no forecast, because too few past weeks have both counts and indicators."),
    NoModel.NO_SIGNAL: msg("There is no forecast, because the weeks it would learn from hold no outbreak."),
    NoModel.ONLY_SIGNALS: msg(
        "There is no forecast, because the weeks it would learn from hold nothing but outbreaks."
    ),
    NoModel.FAILED: msg("There is no forecast, because the model could not be fitted to this district's data."),
}
