"""The ESS of a two-player game, found without visiting every support. docs/two-players.md gives the proofs."""
