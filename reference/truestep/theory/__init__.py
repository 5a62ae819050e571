"""Hypotheses, theorem constants, and checks of a run against them."""
