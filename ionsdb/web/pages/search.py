"""Search: a page of its own, the list under the box as one types, and names without a page."""

from flask import Blueprint, abort, redirect, render_template, request
from werkzeug import Response

from ionsdb.web.forms import LONGEST_TEXT
from ionsdb.web.markup import link
from ionsdb.web.site import site

pages = Blueprint("search", __name__)
_MOST_HITS = 100
_MOST_SUGGESTIONS = 8
_SHORTEST_SLIP = 4  # letters; a shorter text is near too many names


def _wanted() -> str:
    text = request.args.get("q", "").strip()
    if len(text) > LONGEST_TEXT:
        abort(400, f"A search takes {LONGEST_TEXT} characters.")
    return text


@pages.get("/search")
def page() -> str | Response:
    text = _wanted()
    hits = site().index.search(text)
    if hits and hits[0].name == text:
        return redirect(link(hits[0]))
    near = site().index.near(text) if text and not hits else []
    meaning = site().index.what_it_is(text) if text and not hits else None
    return render_template(
        "search.html",
        wanted=text,
        meaning=meaning,
        hits=hits[:_MOST_HITS],
        count=len(hits),
        near=near,
    )


@pages.get("/suggest")
def suggest() -> str:
    text, index = _wanted(), site().index
    hits = index.search(text) or (index.near(text) if len(text) > _SHORTEST_SLIP else [])
    return render_template("suggest.html", hits=hits[:_MOST_SUGGESTIONS])


def not_found(name: str, message: str) -> tuple[str, int]:
    near = site().index.near(name[:LONGEST_TEXT])
    return render_template("error.html", title="Not found", message=message, near=near), 404
