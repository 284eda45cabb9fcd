"""Help with writing a mapping: learning, monitoring, snapshots, tablet layouts and the schema. No ports."""
