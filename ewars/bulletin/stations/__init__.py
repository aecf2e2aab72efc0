"""The page on which a user compares the weather stations around a place."""
