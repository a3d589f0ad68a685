"""Delimited text as a `Table`, in whatever layout and dialect it was written."""
