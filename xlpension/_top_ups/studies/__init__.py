"""How far the answer can move: the studies of Nevin and Swart's section 3, on any members."""
