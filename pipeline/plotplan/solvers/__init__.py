"""Solvers propose layouts, and prove bounds. `plotplan.layout` judges what they propose."""
