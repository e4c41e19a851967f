"""What a plant is: its schema, hazards, graph, and rules in conflict."""
