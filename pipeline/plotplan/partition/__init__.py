"""Splits a plant into modules."""
