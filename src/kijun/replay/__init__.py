"""Past observations against criteria."""
