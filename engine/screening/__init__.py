"""Small, exact models with no map: numbers in, numbers out."""
