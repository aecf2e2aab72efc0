"""What every other package builds on: weeks, the weekly table, levels, language, errors and safe files."""
