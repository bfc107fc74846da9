"""Values against criteria."""
