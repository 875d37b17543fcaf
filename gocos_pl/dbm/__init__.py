"""Clock constraints, zones as difference bound matrices, and federations. All exact."""
