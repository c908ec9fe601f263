"""A form with its result, and the same result as a plot and as CSV."""

import io
from typing import Any

from flask import Blueprint, Response, render_template, request

from ionsdb.errors import IonsDBError, StoreError, UsageError
from ionsdb.formats.display.output import write_csv
from ionsdb.result import Result
from ionsdb.web import figures, plots
from ionsdb.web.calculators import CALCULATORS, Calculator
from ionsdb.web.forms import Form
from ionsdb.web.site import site

pages = Blueprint("calculator", __name__)
_PATH = f"/<any({', '.join(CALCULATORS)}):name>"


def _form(calculator: Calculator) -> Form:
    """Return the form as the request fills it, or as its first example does."""
    is_blank = not any(field.name in request.args for field in calculator.fields)
    example = next(iter(calculator.examples.values()))
    return Form(calculator.fields, example if is_blank else request.args)


def ways_to_repeat(calculator: Calculator, form: Form) -> dict[str, Any]:
    """Return the URL query, the shell command and the Python that give a form's result."""
    path = site().path_to_name
    return {
        "name": calculator.command,
        "query": form.changed,
        "shell": calculator.shell(form, path),
        "python": calculator.call(form).python(str(path) if path else None),
    }


@pages.get(_PATH)
def page(name: str) -> tuple[str, int]:
    calculator = CALCULATORS[name]
    form = _form(calculator)
    answer: dict[str, Any] = {}
    try:
        if not form.errors:
            result = site().run(calculator.call(form))
            answer = {
                "result": result,
                "repeat": ways_to_repeat(calculator, form),
                "is_curve": figures.is_curve(result),
                "axes": figures.axes(result),
                "caption": figures.caption(result),
            }
    except StoreError:
        raise
    except IonsDBError as error:
        form.blame(error)
    html = render_template("calculator.html", calculator=calculator, form=form, **answer)
    return html, 400 if form.errors else 200


def _result(name: str) -> Result:
    form = _form(CALCULATORS[name])
    if form.errors:
        raise UsageError(" ".join(f"{field}: {error}" for field, error in form.errors.items()))
    return site().run(CALCULATORS[name].call(form))


@pages.get(f"{_PATH}.csv")
def csv(name: str) -> Response:
    text = io.StringIO()
    write_csv([_result(name)], text)
    headers = {"Content-Disposition": f"attachment; filename={name}.csv"}
    return Response(text.getvalue(), mimetype="text/csv", headers=headers)


@pages.get(f"{_PATH}.svg")
def plot(name: str) -> Response:
    drawing = figures.drawing(_result(name), request.args.get("axis", "linear"))
    return plots.svg(drawing, is_narrow="narrow" in request.args)
