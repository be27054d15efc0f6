"""`swabkit reproduce`: run the notebooks, check their results and write them to a folder."""
