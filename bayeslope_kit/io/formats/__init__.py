"""A reader for each binary format. Each turns a file into a `Table`, through a library."""
