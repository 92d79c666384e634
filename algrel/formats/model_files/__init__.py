"""algrel's own model file, in TOML or JSON."""
