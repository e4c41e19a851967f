"""What the user gives: the schema, its readers and the graph."""
