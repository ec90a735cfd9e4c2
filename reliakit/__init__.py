"""Maintenance reliability reports from a failure log."""
