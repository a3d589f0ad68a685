"""The panels, under the names that notebooks import. Their code is in `course` and `dashboard`."""
