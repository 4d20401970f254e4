"""A BagIt bag for each disc."""
