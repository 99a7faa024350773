"""A posterior in words and as files."""
