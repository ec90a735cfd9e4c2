"""The one look that every figure has, and its way out as SVG."""

import io
import math
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator, NullLocator

from reliakit.present.words import exact, shortened

# Blue and orange differ for colour-blind readers too. In grey, lines differ by their dashes.
BLUE, PALE, ORANGE, INK, GREY, SHADE = "#0b4f79", "#c5dbea", "#c4570f", "#1d2733", "#6b7683", "#eceef0"

# Above this many marks, a layer is stored as pixels to keep the file small.
DENSE = 1500

_WIDTH, _FONT_SIZE, _LINE = 482, 8.5, 14  # Points. The width is that of the PDF's text.


@cache
def _style() -> dict[Any, Any]:
    defaults = {key: setting for key, setting in mpl.rcParamsDefault.items() if not key.startswith("backend")}
    style: dict[Any, Any] = {
        **defaults,
        **dict.fromkeys(["axes.spines.top", "axes.spines.right"], False),
        "axes.axisbelow": True,
        "axes.titley": 1.0,  # Or matplotlib measures every tick to place a title.
        "lines.solid_capstyle": "round",
        "patch.edgecolor": "w",
        **dict.fromkeys(["text.color", "axes.labelcolor", "xtick.labelcolor", "ytick.labelcolor"], INK),
        **dict.fromkeys(["axes.edgecolor", "xtick.color", "ytick.color"], GREY),
        "font.sans-serif": ["DejaVu Sans", "Verdana"],  # Verdana is as wide, for a browser with no DejaVu.
        "font.size": _FONT_SIZE,
        "text.parse_math": False,
        "grid.color": "#e2e6ea",
        "grid.linewidth": 0.6,
        "lines.linewidth": 1.7,
        "patch.force_edgecolor": False,
        "svg.fonttype": "none",
        "svg.hashsalt": "reliakit",
    }
    return dict(mpl.RcParams(style))  # Checked once, here, and not for each figure.


@contextmanager
def _styled() -> Iterator[None]:
    with mpl.rc_context(), warnings.catch_warnings():
        for key, setting in _style().items():
            mpl.rcParams._set(key, setting)
        # Text stays text in the SVG, so the viewer's fonts draw what matplotlib's cannot.
        warnings.filterwarnings("ignore", "(?s)Glyph .* missing from|Matplotlib currently does not support")
        yield


@cache
def _text_width(text: str) -> float:
    font = FontProperties(family="DejaVu Sans", size=_FONT_SIZE)
    return max(
        float(text_to_path.get_text_width_height_descent(line, font, ismath=False)[0])
        for line in text.split("\n")
    )


_blanks: list[Figure] = []


def _blank() -> Figure:
    figure = Figure()
    figure.add_axes((0, 0, 1, 1))
    return figure


def stock_blanks(count: int) -> None:
    """Build empty axes and their ticks ahead, for every kernel forked afterwards to have at no cost."""
    with _styled():
        for _ in range(count):
            _blanks.append(figure := _blank())
            for axis in (figure.axes[0].xaxis, figure.axes[0].yaxis):
                axis.get_major_ticks(10)


class Chart:
    """One set of axes or a grid of them, with any legend above, where it cannot cover the data."""

    def __init__(self, x_label: str, y_label: str, height: float, grid: tuple[int, int] | None) -> None:
        self._figure = _blanks.pop() if _blanks else _blank()
        self._figure.set_size_inches(_WIDTH / 72, height / 72)
        self._height, self._grid = height, grid or (1, 1)
        self._panels: dict[int, Axes] = {}
        if grid is None:
            self.panel(0, "", x_label, y_label)

    def panel(self, at: int, title: str, x_label: str, y_label: str) -> None:
        """Make the grid's panel number `at`, counted along the rows, and draw on it from here on."""
        self.axes = self._panels[at] = (
            self._figure.add_axes((0, 0, 1, 1)) if self._panels else self._figure.axes[0]
        )
        self.axes.set_xlabel(x_label)
        self.axes.set_ylabel(y_label)
        if title:
            self.axes.set_title(
                shortened(title, 36), loc="left", y=1, fontsize=_FONT_SIZE, fontweight="bold", pad=4
            )
        self.axes.grid(axis="y")
        for axis in (self.axes.xaxis, self.axes.yaxis):
            axis.set_major_locator(MaxNLocator(6 if self._grid == (1, 1) else 4, steps=[1, 2, 5, 10]))
            axis.set_major_formatter(FuncFormatter(lambda tick, _: exact(tick)))

    def percentages(self, which: str, shares: Sequence[float], *, at: Any = None) -> None:
        """Ticks at these shares, or at the places `at`, labelled as percentages."""
        axis = self.axes.xaxis if which == "x" else self.axes.yaxis
        axis.set_ticks(shares if at is None else at, [f"{exact(100 * share)}%" for share in shares])

    def blank(self) -> None:
        """No axes, for a diagram."""
        self.axes.set(xticks=[], yticks=[], frame_on=False)

    def rows(self, labels: Sequence[str]) -> None:
        """Name the rows 0, 1, 2 … from the top."""
        self.axes.set_yticks(range(len(labels)), [shortened(label, 26) for label in labels])
        self.axes.set_ylim(len(labels) - 0.4, -0.6)
        self.axes.tick_params(axis="y", length=0)
        self.axes.spines["left"].set_visible(False)
        self.axes.grid(False, axis="y")

    def logarithmic(self, which: str, low: float, high: float) -> None:
        self.axes.set(**{f"{which}lim": (low, high)})  # First, or a single point would be scaled to nothing.
        self.axes.set(**{f"{which}scale": "log"})
        axis = self.axes.xaxis if which == "x" else self.axes.yaxis
        decades = math.log10(high / low)
        widest = max(_text_width(exact(10.0 ** round(math.log10(end)))) for end in (low, high))
        if which == "x":
            room = (_WIDTH / self._grid[1] - 50) / (widest + 14)
        else:
            room = (self._height / self._grid[0] - 45) / (_LINE + 2)
        steps = next((steps for steps in ((1, 2, 5), (1, 3)) if decades * len(steps) <= min(room, 9)), (1,))
        stride = math.ceil(decades / max(room, 1)) if len(steps) == 1 else 1
        powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1, stride)
        axis.set_major_locator(FixedLocator([step * 10.0**power for power in powers for step in steps]))
        axis.set_minor_locator(NullLocator())
        axis.set_major_formatter(FuncFormatter(lambda tick, _: exact(tick)))

    def band(self, x: Any, low: Any, high: Any, label: str = "95% interval", **options: Any) -> None:
        dense = np.size(x) > DENSE
        self.axes.fill_between(
            x, low, high, color=PALE, linewidth=0, label=label, rasterized=dense, **options
        )

    def shade_unseen(self, oldest: float, last: float, youngest: float = 0) -> None:
        if youngest:
            self.axes.axvspan(0, youngest, color=SHADE, linewidth=0, zorder=0)
        if last > oldest:
            self.axes.axvspan(oldest, last, color=SHADE, linewidth=0, zorder=0, label="Ages never observed")

    def mark_age(self, age: float, label: str, *, dashes: str = "--") -> None:
        self.axes.axvline(age, color=INK, linewidth=1, linestyle=dashes, label=label)

    def svg(self) -> str:
        """Margins are sized from the labels, which costs far less than a layout engine."""
        with _styled():
            self._place()
            output = io.StringIO()
            blank = dict.fromkeys(["Date", "Creator", "Format", "Type"])
            self._figure.savefig(output, format="svg", dpi=200, metadata=blank)
        text = output.getvalue()
        return text[text.index("<svg") :]

    def _place(self) -> None:
        (rows, columns), panels = self._grid, self._panels
        titled = any(axes.get_title("left") for axes in panels.values())
        legend = self._legend() * _LINE
        below = _LINE + 4 if any(len(axes.get_xticks()) for axes in panels.values()) else 0
        named = _LINE + 1 if any(axes.get_xlabel() for axes in panels.values()) else 0
        width, height = _WIDTH / columns, (self._height - legend - named) / rows
        for column in range(columns):
            own = {at // columns: axes for at, axes in panels.items() if at % columns == column}
            left = 9 + max(
                (
                    self._widest_tick(axes.yaxis) + (_LINE + 2) * bool(axes.get_ylabel())
                    for axes in own.values()
                ),
                default=0,
            )
            right = max([4, *(self._widest_tick(axes.xaxis) / 2 for axes in own.values())]) + 6 * (
                column < columns - 1
            )
            for row, axes in own.items():
                x, y = column * width + left, named + (rows - 1 - row) * height + below
                tall = height - below - 7 - (_LINE - 3) * titled
                axes.set_position(
                    (x / _WIDTH, y / self._height, (width - left - right) / _WIDTH, tall / self._height)
                )
                # Placed by hand, or matplotlib lays out every tick a second time to do it.
                axes.xaxis.set_label_coords(0.5, -19.5 / tall)
                axes.yaxis.set_label_coords((14 - left) / (width - left - right), 0.5)

    def _widest_tick(self, axis: Any) -> float:
        low, high = sorted(axis.get_view_interval())
        ticks = axis.get_majorticklocs()
        labels = axis.get_major_formatter().format_ticks(ticks)
        return max(
            (_text_width(label) for tick, label in zip(ticks, labels, strict=True) if low <= tick <= high),
            default=0,
        )

    def _legend(self) -> int:
        """Draw it in as few lines as fit, and return their number."""
        handles, labels = self._panels[0].get_legend_handles_labels()
        if not labels:
            return 0
        widths = [_text_width(label) + 3.5 * _FONT_SIZE for label in labels]
        for lines in range(1, len(labels) + 1):
            columns = math.ceil(len(labels) / lines)
            if sum(part.max() for part in np.array_split(widths, columns)) <= _WIDTH:
                break
        spacing = {"handlelength": 1.8, "handletextpad": 0.5, "columnspacing": 1.2, "labelspacing": 0.45}
        self._figure.legend(
            handles,
            labels,
            loc="upper left",
            ncols=columns,
            frameon=False,
            borderaxespad=0,
            borderpad=0.15,
            **spacing,
        )
        return lines


@contextmanager
def drawing(
    x_label: str, y_label: str = "", *, height: float = 185, grid: tuple[int, int] | None = None
) -> Iterator[Chart]:
    """A chart to draw on in the house style, whatever style the notebook has set. The height is in points."""
    with _styled():
        yield Chart(x_label, y_label, height, grid)


def height_of_rows(count: int) -> float:
    return 58 + 12.0 * count
