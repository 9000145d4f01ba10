"""The dashboard: controls, figures, lessons and the player."""
