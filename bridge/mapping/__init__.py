"""Mapping files: from YAML with positions to a checked, immutable mapping."""
