"""Running cells: under papermill, or in a pool of workers."""
