"""The `truestep` command, one file a subcommand."""
