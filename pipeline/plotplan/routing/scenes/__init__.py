"""States a routing problem in plain numbers."""
