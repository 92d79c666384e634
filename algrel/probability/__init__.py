"""What users pass, to exact rows, to a kind of value, to what users get back."""
