"""Models fitted to data sheets and sea trials."""
