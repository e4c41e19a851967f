"""From process data to a share of value lost against distance."""
