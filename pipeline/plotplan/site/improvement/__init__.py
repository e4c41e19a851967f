"""Improves the site by large neighbourhood search: a few modules at a time are annealed among the rest."""
