"""What the pictures of all problems are drawn with. matplotlib is imported only to draw."""
