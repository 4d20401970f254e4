"""The search page, its JSON API, and SRU."""
