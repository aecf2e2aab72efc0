"""`rules: graded`: a robust channel, and levels that grow with the size of an epidemic. Neither is in the guide.

Their numbers were chosen on half of Colombia's departments and on simulated noise; see docs/levels.md.
"""
