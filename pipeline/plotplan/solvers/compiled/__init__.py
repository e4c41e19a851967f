"""The solvers' own pricing, compiled by numba, and the arrays that it works on."""
