"""The start notebook."""
