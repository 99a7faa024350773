"""Time-domain EM with a loop on a layered earth."""
