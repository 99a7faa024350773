"""Surveys and the kernels behind them. The public names are in `emcore`."""
