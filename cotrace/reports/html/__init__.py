"""The self-contained HTML report.

The modules here give plain data and only the templates write markup, so Jinja escapes every text.
"""

from jinja2 import Environment, PackageLoader, StrictUndefined

from cotrace.reports.finding import bound_of, source_of
from cotrace.reports.html import charts, excerpts, stages
from cotrace.results import Campaign


def render_html(campaign: Campaign) -> str:
    environment = Environment(
        loader=PackageLoader(__name__, ""),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.globals.update(
        charts=charts, excerpts=excerpts, stages=stages, source_of=source_of, bound_of=bound_of
    )
    environment.filters.update(number="{:,}".format, counted=excerpts.counted)
    return environment.get_template("page.html.jinja").render(campaign=campaign)
