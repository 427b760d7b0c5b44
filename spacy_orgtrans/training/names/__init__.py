"""From name pairs to aligned, chunk-labelled names: what the chunker, segmenter and lexicon learn from."""
