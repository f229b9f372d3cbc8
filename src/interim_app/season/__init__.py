"""The coordinator's functions: who meets next, the final matching, and audits."""
