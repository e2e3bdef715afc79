"""The design codes."""
