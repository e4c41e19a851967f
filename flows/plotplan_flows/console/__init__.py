"""What a user at a terminal sees, and how a command ends."""
