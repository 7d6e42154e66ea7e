"""The `cotrace` command. Each subcommand imports what it needs when it runs, so that `run` starts fast."""
