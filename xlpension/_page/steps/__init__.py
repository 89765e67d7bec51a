"""The page's steps. Each file gives the blocks of one, and what its buttons do."""
