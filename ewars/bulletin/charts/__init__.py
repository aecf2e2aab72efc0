"""Charts: Altair specifications, made once and drawn for many districts."""
