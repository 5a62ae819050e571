"""A certified oracle for line-search steps, and a reference for Shi et al. (2013)."""
