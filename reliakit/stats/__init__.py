"""Estimators and tests: histories in, frozen results out. No files, plots or prose."""
