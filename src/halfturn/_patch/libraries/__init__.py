"""A module for each library, with `install(undo)`, which returns what the user must be told."""
