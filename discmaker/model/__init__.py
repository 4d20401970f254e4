"""Documents, numbers, records, parts, findings and errors. No I/O."""
