"""A schedule of members, checked against a table of their forces."""
