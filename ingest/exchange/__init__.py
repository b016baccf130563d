"""Herbarium, garden and genebank databases: their files and their services."""
