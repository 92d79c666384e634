"""The minimal generators of an ideal: counted, listed, ranked and split."""
