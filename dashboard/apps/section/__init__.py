"""The Section page."""
