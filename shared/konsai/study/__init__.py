"""The link-level model of Mayuzumi and Hato (2022), on Graphillion.

"Eq.", "Table", JOIN and Z_i are the paper's terms; docs/study.md explains each.
"""
