"""Loads all that a report needs and draws once, so that a kernel forked after this import starts warm."""

import reliakit
from reliakit.present.chart import drawing

for _name in reliakit.__all__:
    getattr(reliakit, _name)

with drawing("Age", "Failures") as _chart:
    _chart.axes.plot([1, 2], [1, 2], label="Line")
    _chart.band([1, 2], [0, 1], [2, 3])
_chart.svg()
