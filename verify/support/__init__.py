"""What the properties and the proofs share."""
