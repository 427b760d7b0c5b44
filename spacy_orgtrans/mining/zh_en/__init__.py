"""Chinese organization names to English: the main job."""
