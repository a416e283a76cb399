"""What several families of models share. Everything else in the package is one family."""
