"""The detection methods. Each ties its settings and the weekly table to the pure functions in `ewars.methods`."""

from typing import Any

from ewars.detectors.aberrations import EarsDetector, FarringtonDetector
from ewars.detectors.base import Detector
from ewars.detectors.channel import EwarsDetector
from ewars.detectors.percentile import PercentileDetector
from ewars.detectors.single_case import SingleCaseDetector
from ewars.detectors.unwatched import UnwatchedDetector

DETECTORS: dict[str, Detector[Any, Any]] = {
    detector.name: detector
    for detector in (
        EwarsDetector(),
        PercentileDetector(),
        FarringtonDetector(),
        EarsDetector(),
        SingleCaseDetector(),
        UnwatchedDetector(),
    )
}
