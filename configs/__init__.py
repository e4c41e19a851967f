"""Example plants."""
