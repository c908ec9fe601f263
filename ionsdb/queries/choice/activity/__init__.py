"""Choose the activity model and its terms, and find their limits and error bars."""
