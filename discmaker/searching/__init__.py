"""The query language, and the terms and indexes of each field (ST.40 Annex H)."""
