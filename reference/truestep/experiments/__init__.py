"""The paper's Tables 1-3, measured again, and the comparisons that the paper leaves out."""
