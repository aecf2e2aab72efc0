"""The methods of Lindbäck and Svensson, "Campylobacter infections in Sweden" (2001), and a nowcast."""
