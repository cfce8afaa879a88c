"""Services that every layer uses and that hold no mathematics."""
