"""Cautions for a period whose record is not whole, so that a hole in it never passes for a change."""

from reliakit.plans.history import holes_in
from reliakit.plans.review import Review
from reliakit.present.page import Page
from reliakit.records.periods import Period
from reliakit.records.tally import days_of

MOSTLY = 0.9  # A sum is taken as whole if this share of the failures record their part of it.


def part_covered(page: Page, review: Review) -> Period | None:
    """The days of the period that the log covers, if more than a tenth of it is left out."""
    period, days = review.period, days_of(page.given.fleet)
    if period is None or days is None:
        return None
    covered = Period(max(period.first, days.first), min(period.last, days.last))
    return covered if covered.closes - covered.opens < MOSTLY * (period.closes - period.opens) else None


def holes(page: Page) -> None:
    """For a report with no scorecard, which would otherwise take unlogged time for time without failures."""
    if "holes" in page.said:
        return
    gaps, joined = holes_in(page.given)
    for gap in gaps[:2]:
        page.caution(
            1,
            "The log has no row between {first:day} and {last:day}, far longer than is usual. It is counted"
            " as running without a failure. Export it again; or if nothing ran, give the shutdown in the"
            " study's calendar.",
            first=gap.first,
            last=gap.last,
        )
    if late := [asset for asset in joined if page.given.asset in (None, asset)]:
        page.caution(
            1,
            "The log runs long before it first names {late:names}, and that time is counted as running"
            " without a failure. If service began later, give the day in the study.",
            late=late,
        )


def doubts(page: Page, review: Review, shown: list[str]) -> None:
    page.said.add("holes")
    period = review.period
    if (silence := review.silence) and silence.last is None:
        page.caution(
            0,
            "The log has no row from {day:day} to the end of the period, far longer than is usual. If the"
            " export stops there, the figures are too good. If nothing ran, give the shutdown in the study's"
            " calendar; if the log is complete, give its last day.",
            day=silence.first,
        )
    for gap in [*review.gaps[-2:], *([silence] if silence and silence.last else [])]:
        page.caution(
            0 if gap is silence or review.gap_before else 3,
            "The log has no row between {first:day} and {last:day}, far longer than is usual, so that time is"
            " not compared with or forecast from. Export it again; or if nothing ran, give the shutdown in"
            " the study's calendar.",
            first=gap.first,
            last=gap.last,
        )
    if review.joined:
        page.caution(
            1,
            "The log runs long before it first names {assets:names}, so running is counted from the first"
            " row. If that is not when service began, give the true day in the study: the failures would"
            " then be a sharp rise.",
            assets=review.joined,
        )
    if covered := part_covered(page, review):
        page.caution(
            1,
            "The log covers only {covered:period}, so the sums are not those of a whole {noun}.",
            covered=covered,
            noun=period and period.noun,
        )
    if review.unmetered:
        page.caution(
            1,
            "The table of hours does not cover all of {period:period} for {assets:names}, so it is not used."
            " Complete it, with a 0 for each day on which nothing ran.",
            period=period,
            assets=review.unmetered,
        )
    if review.overrun:
        page.caution(
            0,
            "The downtime of {assets:names} exceeds the working time, so it seems to count idle hours too."
            " Availability is then too low. Give each stop's end, or downtime in working hours.",
            assets=review.overrun,
        )
    for name, known in (("downtime", review.now.timed), ("cost", review.now.costed)):
        if name in shown and review.now.recorded(name) < MOSTLY:
            page.caution(
                2,
                "The {name} is blank for {blank:count} of the {failures:#failure|failures}, so its sum is too"
                " low.",
                name=name,
                blank=int(review.now.failures - known),
                failures=int(review.now.failures),
            )
