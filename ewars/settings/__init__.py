"""The settings file: its model, a module for each part, and its reader."""
