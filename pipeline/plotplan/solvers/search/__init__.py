"""Simulated annealing: a Python driver over compiled kernels."""
