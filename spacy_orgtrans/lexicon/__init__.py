"""What words mean and sound like, and how they are put together in English."""
