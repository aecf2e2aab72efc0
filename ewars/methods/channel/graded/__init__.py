"""`rules: graded`: a robust channel, and levels that grow with the size of an epidemic. Neither is in the guide.

docs/levels.md says on which data their numbers were chosen.
"""
