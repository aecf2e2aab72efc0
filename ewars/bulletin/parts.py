"""The parts of a bulletin, in the order of its menu."""

from ewars.bulletin.aberrations.sums import WatchedSums
from ewars.bulletin.aberrations.tables import ExpectedCounts
from ewars.bulletin.channel.calibration import EwarsCalibration
from ewars.bulletin.channel.district import EwarsDistricts
from ewars.bulletin.channel.thresholds import Thresholds
from ewars.bulletin.channel.track_record import ForecastRecords
from ewars.bulletin.channel.workbook import SurveillanceWorkbook
from ewars.bulletin.consultations import ConsultationShares
from ewars.bulletin.facilities.counts import FacilityCounts
from ewars.bulletin.forecast import CaseForecasts
from ewars.bulletin.pages.archive import Archive
from ewars.bulletin.pages.counts import RecentCounts
from ewars.bulletin.pages.districts import Districts
from ewars.bulletin.pages.front import Front
from ewars.bulletin.pages.quality import DataQuality
from ewars.bulletin.pages.reference import Downloads, Help
from ewars.bulletin.pages.reporting import Reporting
from ewars.bulletin.pages.track_record import TrackRecord
from ewars.bulletin.percentile import WarningValues
from ewars.bulletin.places import DiseasesAndRegions
from ewars.bulletin.seasons import Seasons
from ewars.bulletin.site import Part

PARTS: list[type[Part]] = [
    Front,
    DiseasesAndRegions,
    Districts,
    WatchedSums,
    EwarsDistricts,
    RecentCounts,
    CaseForecasts,
    Thresholds,
    WarningValues,
    ExpectedCounts,
    ConsultationShares,
    FacilityCounts,
    TrackRecord,
    ForecastRecords,
    EwarsCalibration,
    Seasons,
    Reporting,
    DataQuality,
    Archive,
    SurveillanceWorkbook,
    Help,
    Downloads,
]
