"""The mendel model: hidden genotypes, unsampled parents and sports, inferred jointly over the whole pedigree."""
