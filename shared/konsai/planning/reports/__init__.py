"""Facts from the road, and the progress that follows from them."""
