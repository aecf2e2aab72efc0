"""The parts of a bulletin, in the order of its menu."""

from ewars.bulletin.archive import Archive
from ewars.bulletin.counts import Counts
from ewars.bulletin.districts import Districts
from ewars.bulletin.ewars.calibration import EwarsCalibration
from ewars.bulletin.ewars.district import EwarsDistricts
from ewars.bulletin.ewars.thresholds import Thresholds
from ewars.bulletin.ewars.workbook import SurveillanceWorkbook
from ewars.bulletin.front import Front
from ewars.bulletin.percentile import WarningValues
from ewars.bulletin.quality import DataQuality
from ewars.bulletin.reference import Downloads, Help
from ewars.bulletin.reporting import Reporting
from ewars.bulletin.seasons import Seasons
from ewars.bulletin.site import Part
from ewars.bulletin.track_record import TrackRecord

PARTS: list[type[Part]] = [
    Front,
    Districts,
    EwarsDistricts,
    Counts,
    Thresholds,
    WarningValues,
    TrackRecord,
    EwarsCalibration,
    Seasons,
    Reporting,
    DataQuality,
    Archive,
    SurveillanceWorkbook,
    Help,
    Downloads,
]
