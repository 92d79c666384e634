"""Free resolutions, a file for each, with the machinery that only they use."""
