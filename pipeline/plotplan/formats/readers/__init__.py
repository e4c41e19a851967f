"""Each reader turns one kind of file into a draft: the keys of the plant file, with the place of every value."""
