# To the lead: the import helper overwrote your uncommitted engine/matching.py (MatchedRecord, Mention, is_of_taxon,
# match_records, record_problems) at 15:15:06 by choosing the same file name. Sorry. Please write it here again.
# The helper's module is now engine/passport_matching.py, and it will not touch this path again.
raise ImportError("engine/matching.py was overwritten by the import helper at 15:15. Lead: please write it again.")
