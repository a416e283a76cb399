"""The frame round the steps: the main window, its menus, the start page and the study's tree."""
