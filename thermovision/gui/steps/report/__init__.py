"""The Report step: the answer, and the report's pages."""
