"""What a rule can change."""
