"""Executes notebooks and renders them. Knows notebooks, knows no statistics."""
