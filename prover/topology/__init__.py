"""Split trees, and the critical cover that both wings write."""
