"""Exact moments: closed forms first, then quadrature."""
