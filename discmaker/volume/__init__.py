"""ISO 9660 volumes, Mode 1 sectors and cue sheets. Knows nothing of patents."""
