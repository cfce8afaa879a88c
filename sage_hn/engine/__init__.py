"""What computes. Nothing here holds a Sage parent of ours, reads user input or draws."""
