"""Finds the path of one pipe, and then of many that must keep clear of each other."""
