"""The jobs that add to a source's supplement."""
