"""`swabkit sweep`: one notebook, run over many cases."""
