"""`export --to site`: the search page and plain pages, for any static web host."""
