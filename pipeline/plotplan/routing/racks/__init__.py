"""Plans the racks that carry lines between modules."""
