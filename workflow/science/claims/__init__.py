"""The paper's claims and ours, a topic to a file. See docs/theory/judging-claims.md.

The rules were written after we had seen data. A simulation proves no asymptotic bound:
"consistent" says that the sizes tried fit the claim and exclude a named false world.
"""

from science.claims.claim import Study
from science.claims.table import CLAIMS, fair_count, judge_all

__all__ = ["CLAIMS", "Study", "fair_count", "judge_all"]
