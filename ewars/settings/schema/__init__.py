"""The JSON Schema with which editors complete and check the settings file."""
