"""The verifier makes millions of small objects, which need no search for cycles so often."""

import gc

gc.set_threshold(100_000)
