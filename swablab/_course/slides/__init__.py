"""`swabkit slides`: a deck for each class, from the teaching guide and the notebooks' tags."""
