"""The checks of a disc. Each is a function that yields findings."""
