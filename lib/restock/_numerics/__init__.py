"""Numerical methods: sums, integrals, roots and overflow. They do not depend on the model."""
