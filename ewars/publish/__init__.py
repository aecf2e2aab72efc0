"""Puts a built site in its place, all or nothing, and keeps the archive of published weeks."""
