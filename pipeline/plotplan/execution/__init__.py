"""How a run is carried out: its options, clock, workers, and the store of finished work."""
