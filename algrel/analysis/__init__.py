"""Questions about a system. Each is a plain function that folds over the diagram."""
