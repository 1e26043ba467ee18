"""Solver work, run in other processes so that pages never wait for it."""
