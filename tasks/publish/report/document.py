"""Puts the page's template, styles, scripts, charting library and content into one document."""

from base64 import b64encode
from hashlib import sha256
from importlib.metadata import distribution
from pathlib import Path

from jinja2 import Environment, StrictUndefined

from tasks.publish.report.content import Content
from tasks.publish.report.packing import OWNERS_PER_BLOCK

_PAGE = Path(__file__).with_name("page")
_STYLES = ("page", "parts", "table", "calendar", "phone", "print", "diagram")
# They become one module. Each may use, as it loads, only what comes before it.
_SCRIPTS = ("dom", "format", "data", "table", "chart", "parts", "terms", "columns")


def render(content: Content) -> str:
    script = _joined(
        *(_PAGE / "scripts" / f"{name}.js" for name in _SCRIPTS),
        *sorted((_PAGE / "plots").glob("*.js")),
        *sorted((_PAGE / "diagram").glob("*.js")),
        *sorted((_PAGE / "views").glob("*.js")),
        _PAGE / "scripts" / "router.js",
    )
    # Found without importing plotly, of which only this file is used.
    library = distribution("plotly").locate_file("plotly/package_data/plotly.min.js")
    plotly = _joined(Path(str(library)))
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    return environment.from_string(_joined(_PAGE / "report.html")).render(
        content=content,
        owners_per_block=OWNERS_PER_BLOCK,
        policy=_security_policy(script, plotly),
        style=_joined(*(_PAGE / "styles" / f"{name}.css" for name in _STYLES)),
        script=script,
        plotly=plotly,
    )


def _joined(*paths: Path) -> str:
    return "\n".join(path.read_text(encoding="utf-8") for path in paths)


def _security_policy(*scripts: str) -> str:
    """The browser may run these scripts and no others, and may fetch nothing."""
    digests = (b64encode(sha256(script.encode()).digest()).decode() for script in scripts)
    allowed = " ".join(f"'sha256-{digest}'" for digest in digests)
    return (
        f"default-src 'none'; script-src {allowed}; style-src 'unsafe-inline'; img-src data:; "
        "base-uri 'none'; form-action 'none'"
    )
