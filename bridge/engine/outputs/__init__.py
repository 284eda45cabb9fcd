"""Sending to a port, at its pace."""
