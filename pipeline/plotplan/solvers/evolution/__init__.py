"""The other papers' methods, on pymoo and scipy, for comparison under the same rules."""
