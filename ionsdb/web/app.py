"""The Flask application: its pages, what it refuses, and how it reports a fault."""

import re

from flask import Flask, Response, abort, render_template, request
from werkzeug.exceptions import HTTPException

import ionsdb
from ionsdb.database import Database
from ionsdb.errors import IonsDBError, StoreError
from ionsdb.formats.display.brief import author_and_year
from ionsdb.web import markup, tables
from ionsdb.web.calculators import CALCULATORS
from ionsdb.web.pages import calculator, elements, ion, salt, search, source
from ionsdb.web.site import Site

_LOCAL_HOST = re.compile(r"(127\.0\.0\.1|localhost)(:[0-9]{1,5})?", re.IGNORECASE)
_LONGEST_ADDRESS = 4000
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; style-src 'self'; script-src 'self'; "
    "img-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'; "
    "frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
}


def create_app(database: Database, is_default: bool = True) -> Flask:
    """Return the application that serves a database.

    `is_default` says that a command finds this database without being given its path.
    """
    app = Flask("ionsdb.web")
    app.extensions["ionsdb"] = Site(database, is_default)
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    app.jinja_env.filters.update(markup.FILTERS, author_and_year=author_and_year)
    app.jinja_env.globals.update(calculators=CALCULATORS, version=ionsdb.__version__, tables=tables)
    for module in (elements, search, ion, salt, source, calculator):
        app.register_blueprint(module.pages)
    app.before_request(_refuse_unfit_requests)
    app.after_request(_add_headers)
    app.register_error_handler(HTTPException, _http_error)
    app.register_error_handler(IonsDBError, _data_error)
    return app


def _refuse_unfit_requests() -> Response | None:
    # Another site's name can be made to point at 127.0.0.1; its pages must learn nothing.
    if not _LOCAL_HOST.fullmatch(request.headers.get("Host", "")):
        return Response("This site answers only at 127.0.0.1.\n", 400, mimetype="text/plain")
    if len(request.path) + len(request.query_string) > _LONGEST_ADDRESS:
        abort(414, f"An address may have {_LONGEST_ADDRESS:,} characters.")
    return None


def _add_headers(response: Response) -> Response:
    for name, value in _HEADERS.items():
        response.headers.setdefault(name, value)
    return response


def _http_error(error: HTTPException) -> tuple[str, int]:
    page = render_template("error.html", title=error.name.capitalize(), message=error.description)
    return page, error.code or 500


def _data_error(error: IonsDBError) -> tuple[str, int]:
    page = render_template("error.html", title="No answer", message=str(error))
    return page, 500 if isinstance(error, StoreError) else 400
