"""A database of symmetric games that knows all their equilibria and evolutionarily stable strategies."""
