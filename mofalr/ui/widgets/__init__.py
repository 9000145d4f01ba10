"""What several pages share: controls, uploads, downloads, a study's progress, and mounting a view."""
