"""Page images: Group 4, TIFF, PDF and ST.33."""
