"""Outside formats for bibliographic records, one module each."""
