"""Talks to Telegram. Nothing outside this folder knows of it."""
