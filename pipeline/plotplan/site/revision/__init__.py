"""Carries on from an earlier layout after the plant has been edited."""
