"""The book for print. pandoc turns the pages of the web book into Typst, which sets them."""
