"""Files to and from a plant, with messages that name the place of each fault."""
