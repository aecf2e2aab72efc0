"""The colours of charts, and what each becomes in dark mode."""

from ewars.core.levels import Level

PAPER = "#ffffff"
INK = "#263238"
GRID = "#e3e7ea"
BLUE = "#1565c0"
TEAL = "#00796b"
ORANGE = Level.EARLY.colour
RED = Level.EMERGENCY.colour
PURPLE = Level.ALERT.colour
GREY = Level.NO_DATA.colour
PALE_BLUE = "#cfe0f2"
PALE_RED = "#fbd9d9"
PALE_GREY = "#dcdcdc"
FAINT = "#b8bfc6"
PALE_PURPLE = "#d9bfe6"

HEAT = ("#fee391", "#fe9929", "#d7301f", "#7f0000")
"""From a little above the usual to far above it. The last stands out most, in dark mode too."""

DARK = {
    **dict(zip(HEAT, ("#7d7038", "#c07418", "#f4553f", "#ffd0dc"), strict=True)),
    PAPER: "#1e2129",
    INK: "#e6e9ee",
    GRID: "#363b47",
    BLUE: "#7ab8ff",
    TEAL: "#4fd1c0",
    ORANGE: "#ffa352",
    RED: "#ff7b86",
    PURPLE: "#d79bf5",
    GREY: "#b0b0b0",
    PALE_BLUE: "#2f4a68",
    PALE_RED: "#5c2b33",
    PALE_GREY: "#4b4e55",
    FAINT: "#5d6470",
    PALE_PURPLE: "#6a4f7d",
    Level.INITIAL.colour: "#e6c34a",
    Level.NONE.colour: "#7bc67f",
}


def dark_rules(scope: str = "") -> str:
    """CSS that recolours a drawn chart."""
    return "".join(
        f'{scope}[{paint}="{light}"]{{{paint}:{dark}}}' for light, dark in DARK.items() for paint in ("fill", "stroke")
    )
