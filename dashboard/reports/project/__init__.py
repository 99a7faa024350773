"""One report for the whole project: what goes into it, and how it is written."""
