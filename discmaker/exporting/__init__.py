"""From discs to users' files."""
