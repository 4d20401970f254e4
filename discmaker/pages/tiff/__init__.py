"""TIFF: any that users bring, and that of ST.35 appendix 4 for discs."""
