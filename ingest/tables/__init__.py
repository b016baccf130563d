"""Tables as labs and gardens save them: containers, band layouts, accession lists and records."""
