"""A section, written for other programs."""
