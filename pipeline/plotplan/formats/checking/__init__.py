"""From what a file says to a valid plant."""
