"""Argument checks: `inputs` checks one value, and `questions` checks the arguments of a call."""
