"""The old home of `ovals.unfold`."""

from .ovals.unfold import unfolded as unfolded
