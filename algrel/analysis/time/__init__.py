"""Components that age: lifetime laws, and a system's reliability over time."""
