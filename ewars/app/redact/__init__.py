"""Takes a text that should never have been stored or published out of a project."""
