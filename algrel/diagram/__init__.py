"""The pivot diagram, and the stores and kinds of value that its folders share."""
