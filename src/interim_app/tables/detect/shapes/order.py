"""The proposal that a table is one order of the applicants."""

from collections.abc import Iterator

from interim_app.tables import kinds
from interim_app.tables.detect import roles
from interim_app.tables.detect.profile import Profile
from interim_app.tables.detect.proposal import Proposal
from interim_app.tables.headings import APPLICANT, POSITION
from interim_app.tables.mapping import ORDER


def propose(profile: Profile) -> Iterator[Proposal]:
    """One order that all positions share: a column of applicants, perhaps beside a number."""
    applicants, positions = profile.known[APPLICANT], profile.known[POSITION]
    if not profile.request.may_be_order or not applicants:
        return
    numbers = profile.given("number") or profile.given("choices")
    names = profile.given("names") or [each for each in profile.free if each not in numbers]
    if len(names) > 1 and not numbers and not profile.given("names"):
        *names, last = names
        numbers = [last]
    elif not numbers:
        numbers = [each for each in profile.free if each not in names]
    if len(numbers) > 1 or not all(each.is_numeric for each in numbers) or not names:
        return
    is_told = bool(profile.request.given.stated().keys() & {"shape", "number", "choices"})
    if numbers and not (profile.header or profile.cells.is_keyed or is_told):
        return
    if len(names) > 1 and not profile.given("names"):
        found = roles.name_columns(names, applicants, APPLICANT)
        if not is_told and any(each.kind != kinds.EMAILS for each in names if each not in found):
            return
        names = found
    proposal = Proposal(profile, ORDER, APPLICANT, names, number=next(iter(numbers), None))
    listed = [name for name in proposal.row_names if name]
    if not listed or len(set(listed)) < len(listed) or not proposal.obeys():
        return
    # It is not the list or the column of a lone position, nor some positions with empty lists.
    if any(each.heading in positions for each in numbers) or all(n in positions for n in listed):
        return
    if listed[0] in applicants or listed[0] not in positions:
        if 2 * sum(name in applicants for name in listed) > len(applicants):
            yield proposal
