"""The `plotplan` command."""
