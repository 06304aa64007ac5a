"""Each module here is a suite of that name, with a function `run(context: Context) -> Iterator[Table]`."""
