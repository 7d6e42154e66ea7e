"""The self-contained HTML report."""

from cotrace.results import Campaign


def render_html(campaign: Campaign) -> str:
    raise NotImplementedError
