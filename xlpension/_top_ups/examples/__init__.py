"""The shipped workbooks of made-up members, and of the paper's figures."""
