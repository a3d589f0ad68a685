"""The robust preset's own stages. None of them is in the paper."""
