"""Sums, integrals, roots and overflow. These modules know numbers, not inventories or arguments."""
