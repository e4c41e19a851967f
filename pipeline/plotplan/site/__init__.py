"""Placing modules on the site, then improving the plant as a whole."""
