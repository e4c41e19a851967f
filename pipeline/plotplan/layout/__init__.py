"""The layout, and the one audit and pricing that every result goes through. Nothing here imports a solver."""
