"""The formula reader: from text as it was typed, through tokens and a tree, to a value."""
