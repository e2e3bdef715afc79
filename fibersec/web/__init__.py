"""The explorer: a page on this machine that redraws a section's curves as its sizes change."""
