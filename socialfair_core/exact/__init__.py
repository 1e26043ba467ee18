"""Best allocations, with proofs: local search, solver models and trade-offs."""
