"""The web catalogue: read-only pages, and the same data as JSON."""
