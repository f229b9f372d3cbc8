"""One module for each page or pair of pages, in the order in which a season meets them."""

from interim_app.web.pages import interviews, lists, matching, plan, results, revised, rules, steps

BLUEPRINTS = [
    module.blueprint
    for module in (lists, plan, interviews, results, revised, matching, rules, steps)
]
