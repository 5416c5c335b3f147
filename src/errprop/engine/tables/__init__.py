"""From a file as people save it to one column of numbers. Nothing is dropped or guessed in silence."""
