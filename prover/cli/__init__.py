"""The `prove` and `abelian` commands: one thin file a command."""

import atexit
import gc

# A command makes few cycles of references, and looking for them costs a twentieth of a short run.
gc.set_threshold(300_000)
atexit.register(gc.freeze)  # or Python looks for them once more, in all that was imported
