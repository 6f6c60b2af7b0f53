"""The `prove` and `abelian` commands: one thin file a command."""
