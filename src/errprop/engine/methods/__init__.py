"""From a model to estimates, and the verdict on them."""
