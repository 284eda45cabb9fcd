"""Compiled rules: what a control's move does to a target."""
