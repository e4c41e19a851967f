"""DWSIM and DEXPI."""
