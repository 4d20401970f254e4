"""PDF: scanned and typeset files as pages, and pages as PDF."""
