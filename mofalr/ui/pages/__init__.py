"""What fills each page. The scripts in the top-level `pages/` only call its `show`."""
