"""The `system` key: from its lines to a vector field."""
