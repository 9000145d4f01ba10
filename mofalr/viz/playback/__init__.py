"""A run as the player gets it: computed in the background, shared between visitors, and sent frame by frame."""
