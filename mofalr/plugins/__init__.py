"""Problems and algorithms from outside the package."""
