"""A project in use, week after week: the cases that once lost alerts, and a simulation."""
