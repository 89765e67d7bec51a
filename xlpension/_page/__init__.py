"""What the page in a browser shows and does. Its TypeScript only draws the blocks that it is sent.

The page holds all the user's `Work`, and sends it with every request to `session.py`. So the engine can be
stopped and started again without losing anything.
"""
