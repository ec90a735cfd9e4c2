"""Joins a study's inputs to the statistics and decisions: one plan for each question that a template asks."""
