"""A BagIt bag for each disc: the job, the folder's format, and the events that METS records."""
