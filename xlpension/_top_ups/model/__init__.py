"""Moving members from a defined-benefit fund to a provident fund (Nevin and Swart, ORiON 11, 19-40)."""
