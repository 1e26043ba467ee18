"""What each visitor has entered and chosen."""
