"""CD-ROM images of patent documents, to WIPO ST.40."""
