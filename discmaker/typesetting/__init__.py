"""Pages for a document that has full text and no facsimile.

`markup` turns any dialect into one `tree`, `setter` has Typst set that, and `comparison` makes sure
that the PDF has every character of it.
"""
