"""What a camera prints on its pictures: finding the lines of text, and reading them."""
