"""The tie between the shipped Python and the Coq proofs."""
