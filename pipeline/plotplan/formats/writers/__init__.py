"""Each writer turns a document, which may still lack required numbers, into the bytes of one kind of file."""
