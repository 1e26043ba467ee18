"""Fairness notions, their exact checks and their evidence."""
