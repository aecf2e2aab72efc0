"""What the tests share: simulated projects, the command line, and a real browser."""
