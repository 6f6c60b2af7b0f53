"""Higher orders in eps: a multiplier reduces the first that does not vanish to a first order."""
