"""From a list of generators to its diagram, or to bounds on its probability."""
