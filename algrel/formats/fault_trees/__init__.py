"""The files of fault-tree tools."""
