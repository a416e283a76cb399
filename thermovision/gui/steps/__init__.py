"""The steps from files to a report, a folder each. A page is built as `Page(session)`."""
