"""The files of TEM instruments and programs."""
