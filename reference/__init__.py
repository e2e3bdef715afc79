"""Generates the reference pages of the manual from the code. It is not installed with fibersec."""
