"""TEM soundings as files have them."""
