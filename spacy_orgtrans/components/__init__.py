"""spaCy factories. spaCy imports these for every pipeline, so they import little."""
