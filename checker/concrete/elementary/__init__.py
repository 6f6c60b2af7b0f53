"""Fields with elementary functions: docs/soundness-elementary.md."""
