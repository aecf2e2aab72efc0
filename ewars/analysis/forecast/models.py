"""Fits the forecast models, and keeps them in `case-models.json`. A later format must still read this one."""

from collections.abc import Mapping
from datetime import date
from pathlib import Path

from pydantic import BaseModel, ConfigDict
from pydantic_core import from_json
from threadpoolctl import threadpool_limits

from ewars.analysis.forecast.series import ForecastSeries, candidate_indicators
from ewars.core.atomic import write_text
from ewars.core.errors import InputError
from ewars.core.progress import SILENT, Progress
from ewars.core.table import Panel
from ewars.gather import GatheredTable
from ewars.methods.forecast.fitting import fit_case_model
from ewars.methods.forecast.model import CaseModel
from ewars.settings.project import Project

FORMAT = 1


class SavedModel(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    made: date
    through: date
    """The last day of the last week that it learnt from."""
    settings: dict[str, list[str]]
    model: CaseModel


class _SavedModels(BaseModel):
    format: int
    diseases: dict[str, SavedModel]


class _Damaged(InputError):
    pass


def models_path(project: Project) -> Path:
    return project.state / "case-models.json"


def fit_model(project: Project, panel: Panel) -> CaseModel | None:
    """It learns from complete counts alone. None while the history is too short."""
    # The fits are tiny: threads would only wait for each other.
    with threadpool_limits(1):
        return fit_case_model(ForecastSeries(project, panel.settled(), candidate_indicators(project, panel)).history)


def refit_models(project: Project, table: GatheredTable) -> dict[str, SavedModel]:
    """Fits every model anew. They are saved in place of any file but that of a later release."""
    try:
        before = load_models(project)
    except _Damaged:
        before = None
    models = _made_good(project, table, {}, SILENT)
    if models or before != {}:
        _save(project, models)
    return models


def models_in_force(
    project: Project, table: GatheredTable, progress: Progress = SILENT, *, save: bool = True
) -> dict[str, SavedModel]:
    """The saved models, with a new one for each disease that has none for its settings, or whose model sees ahead.

    A file that cannot be read must not hold up an alert: it is left as it is, and the models are made for this once.
    """
    if not any(project.disease(key).forecast_weeks for key in table.panels):
        return {}
    try:
        saved = {table.identities.disease(key): own for key, own in load_models(project).items()}
    except InputError as error:
        progress.warn(f"The case forecasts were fitted anew. {error}")
        saved, save = {}, False
    until = table.timeline.until
    usable = {key: own for key, own in saved.items() if until is None or own.through <= table.calendar.end(until)}
    models = _made_good(project, table, usable, progress)
    if save and not table.looks_back and len(usable) == len(saved) and saved | models != saved:
        _save(project, saved | models)
    return models


def _made_good(
    project: Project, table: GatheredTable, saved: Mapping[str, SavedModel], progress: Progress
) -> dict[str, SavedModel]:
    models = {}
    for key, panel in table.panels.items():
        disease = project.disease(key)
        if not (disease.forecast_weeks and panel.districts and panel.counted_span):
            continue
        settings = {"indicators": project.indicators_of(key), "exclude": list(map(str, disease.excluded()))}
        if key in saved and saved[key].settings == settings:
            models[key] = saved[key]
        elif model := fit_model(project, panel):
            progress.say(f"Fitted the case forecast of {key}.")
            through = panel.calendar.end(panel.counted_span[1])
            models[key] = SavedModel(made=project.today(), through=through, settings=settings, model=model)
    return models


def _save(project: Project, models: dict[str, SavedModel]) -> None:
    write_text(models_path(project), _SavedModels(format=FORMAT, diseases=models).model_dump_json() + "\n")


def load_models(project: Project) -> dict[str, SavedModel]:
    if not (path := models_path(project)).exists():
        return {}
    try:
        content = from_json(path.read_bytes().removeprefix(b"\xef\xbb\xbf"), allow_inf_nan=False)
        if content["format"] > FORMAT:
            raise InputError(f"{path} was saved by a newer version of ewars. Upgrade ewars to use it.")
        return _SavedModels.model_validate(content).diseases
    except (ValueError, KeyError, TypeError):
        raise _Damaged(f"{path} is damaged. Run `ewars calibrate` for a new one.") from None
