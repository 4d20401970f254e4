"""WIPO ST.35: documents in mixed mode, as text and images, in the records of a tape."""
