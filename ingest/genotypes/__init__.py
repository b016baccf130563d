"""Tables and files of SSR and SNP genotypes."""
