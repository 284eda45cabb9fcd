"""Reading device files."""
