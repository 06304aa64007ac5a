# One test program for each backend.
