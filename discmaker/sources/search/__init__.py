"""Searching a source: the index that follows its discs, and where that is kept."""
