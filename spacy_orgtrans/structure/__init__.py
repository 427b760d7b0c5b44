"""The shape of a name: chunks, words, and where names stand in running text."""
