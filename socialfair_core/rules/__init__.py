"""Allocation rules: one file for each algorithm, and the registry."""
