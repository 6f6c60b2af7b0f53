"""Upper bounds on the zeros of I along one family, as docs/format-counts.md has them."""
