"""The `abelian` command: explore a system, design a perturbation, and present a proof."""
