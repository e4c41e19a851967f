"""plotplan lays out process plants."""
