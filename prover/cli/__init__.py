"""The `prove` and `abelian` commands: one thin file a command."""

import gc

# A command makes few cycles of references, and looking for them costs a twentieth of a short run.
gc.set_threshold(300_000)
