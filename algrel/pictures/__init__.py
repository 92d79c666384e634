"""Pictures of a system's structure, as plain geometry. A notebook and the plots both show them."""
