"""What the build needs. The library never imports it."""
