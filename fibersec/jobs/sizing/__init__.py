"""Finding the lightest of several candidate sections."""
