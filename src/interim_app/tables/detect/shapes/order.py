"""The proposal that a table is one order of the applicants."""

from collections.abc import Iterator

from interim_app.tables import headings
from interim_app.tables.detect import roles
from interim_app.tables.detect.profile import Column, Profile
from interim_app.tables.detect.proposal import ORDER, Proposal
from interim_app.tables.headings import APPLICANT, POSITION


def propose(profile: Profile) -> Iterator[Proposal]:
    """One order that all positions share: a column of applicants, perhaps beside a number."""
    request, known = profile.request, profile.known
    applicants, positions = known[APPLICANT], known[POSITION]
    if not request.may_be_order or not applicants or len(profile.columns) > 3:
        return
    number: Column | None = profile.columns[-1]
    names = profile.columns[:-1]
    if not names:
        names, number = profile.columns, None
    elif not profile.columns[-1].is_numeric or not (profile.header or request.is_keyed):
        return
    elif len(names) == 2 and len(roles.name_columns(names, applicants, APPLICANT)) < 2:
        return
    heading = number.heading if number else ""
    are_ranks = headings.is_rank(heading) or (request.ranks and not headings.is_score(heading))
    proposal = Proposal(profile, ORDER, APPLICANT, names, number=number, are_scores=not are_ranks)
    listed = [name for name in proposal.row_names if name]
    if not listed or len(set(listed)) < len(listed) or heading in positions:
        return
    # It is not the list or the column of a lone position, nor some positions with empty lists.
    if all(name in positions for name in listed):
        return
    if listed[0] in applicants or listed[0] not in positions:
        if 2 * sum(name in applicants for name in listed) > len(applicants):
            yield proposal
