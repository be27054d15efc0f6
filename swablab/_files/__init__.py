"""Reading and writing files: versioned JSON records, notebooks, and folders or zips."""
