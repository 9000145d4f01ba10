"""What the dashboard remembers of a visitor, and how that goes into a link."""
