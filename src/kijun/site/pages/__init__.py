"""What each kind of page holds. The templates decide how it looks."""
