"""The lessons' charts. Axes hold still where they can, so that the eye follows the change."""
