"""Files in and out. Nothing read here is ever evaluated as Python."""
