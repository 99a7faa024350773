"""The pages, each a Panel Viewer over a Scenario."""
