"""The sections that a template can show."""

from reliakit.errors import NotEstimable
from reliakit.inputs import Inputs
from reliakit.planning import Plan
from reliakit.present import (
    costs,
    outlook,
    quality,
    record,
    repairs,
    sensitivity,
    shapes,
    spending,
    summary,
    trend,
)
from reliakit.present.page import Page
from reliakit.present.words import Words
from reliakit.stats.estimate import HypothesisTest
from reliakit.stats.kijima import RepairModels
from reliakit.stats.mcf import MeanCumulative
from reliakit.stats.power_law import PowerLawFit
from reliakit.stats.trend import TrendTest


class Report:
    """Shows results as a report's sentences, figures and tables, and records their values for results.json.

    A method that takes a result also takes the refusal that `rk.attempt` returns in its place.
    """

    def __init__(self, given: Inputs) -> None:
        get = given.parameters.get
        self._page = Page(given, Words(given.asset, get("age_unit") or "h", get("currency") or ""))

    def cover(self) -> None:
        """The title, the subject and the log's fingerprint."""
        record.cover(self._page)

    def record(self) -> None:
        """How many failures there were, where observation starts and stops, and the timeline."""
        record.record(self._page)

    def repair_costs(self) -> None:
        """The recorded costs, their Pareto chart and the dearest orders."""
        spending.repair_costs(self._page)

    def trend(self, *tests: TrendTest | NotEstimable) -> None:
        """One or more trend tests, and what they say together."""
        trend.trend(self._page, tests)

    def power_law(self, fit: PowerLawFit | NotEstimable) -> None:
        trend.power_law(self._page, fit)

    def cumulative(self, curve: MeanCumulative | NotEstimable, fit: PowerLawFit | NotEstimable) -> None:
        """The failures as counted, with their band, beside the fit."""
        trend.cumulative(self._page, curve, fit)

    def fit_test(self, test: HypothesisTest | NotEstimable) -> None:
        trend.fit_test(self._page, test)

    def common_shape(self, test: HypothesisTest | NotEstimable) -> None:
        shapes.common_shape(self._page, test)

    def shapes(self, plan: Plan) -> None:
        """The shape behind the advice, and how much of it was borrowed from the fleet."""
        shapes.shapes(self._page, plan)

    def repair_models(self, models: RepairModels | NotEstimable, plan: Plan) -> None:
        """The three models and, where repair is imperfect, its simulated cost curve against the advice."""
        repairs.repair_models(self._page, models, plan)

    def outlook(self, plan: Plan) -> None:
        """The failure rate by age and the reliability of the next mission."""
        outlook.outlook(self._page, plan)

    def cost_curve(self, plan: Plan) -> None:
        """Cost against age, which leads the first page, and the textbook optimum beside the advice."""
        costs.cost_curve(self._page, plan)

    def sensitivity(self, plan: Plan) -> None:
        """The cost of a failure, and of an hour's downtime, at which the answer changes."""
        sensitivity.sensitivity(self._page, plan)

    def advice(self, plan: Plan) -> None:
        """The verdict and key figures, for the first page, and the next steps."""
        summary.advice(self._page, plan)

    def ranking(self, plan: Plan) -> None:
        """In a fleet report, the assets in order of urgency."""
        summary.ranking(self._page, plan)

    def data_quality(self) -> None:
        """The fate of every row."""
        quality.data_quality(self._page)

    def inputs(self) -> None:
        """The parameters and columns that were used."""
        quality.inputs(self._page)
