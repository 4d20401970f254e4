"""The forms that a dump of a disc comes in, each read as a plain run of sectors."""
