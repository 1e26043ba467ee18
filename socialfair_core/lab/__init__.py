"""Generators, sweeps and counterexample search."""
