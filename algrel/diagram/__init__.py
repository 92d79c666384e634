"""The pivot diagram: build it, order it, fold over it, list its minimal vectors. Integers only."""
