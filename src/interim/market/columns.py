"""The headings of a pairs table. Each is a pair: the applicant's, then the position's."""

NAME_COLUMNS = ("applicant", "position")
PRIORS = ("applicant_prior", "position_prior")
VALUES = ("applicant_value", "position_value")
