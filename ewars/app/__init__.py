"""The commands' own steps, and the command line."""
