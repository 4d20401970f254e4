"""Many discs over time."""
