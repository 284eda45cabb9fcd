"""The stage page."""
