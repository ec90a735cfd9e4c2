"""Executes notebooks and renders them. Knows notebooks, knows no statistics."""

TIMEOUT = 600  # The seconds that a report's cells may take, unless a run says otherwise.
