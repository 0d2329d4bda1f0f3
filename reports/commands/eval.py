"""`refcalc eval`: one true value."""

from typing import Annotated

import typer

import refcalc
from refcalc.catalogue import lookup
from refcalc.core.exact import extended, shown
from refcalc.core.rounding import nearest_binary64
from refcalc.core.value import DEFAULT_DIGITS, MAX_DIGITS
from reports.errors import InputError

app = typer.Typer()


# Unknown options pass as arguments, so that -1.5 and -inf are numbers.
@app.command(context_settings={"ignore_unknown_options": True, "help_option_names": ["--help"]})
def evaluate(
    function: Annotated[str, typer.Argument(help="A name from `refcalc list`, such as f.sf.")],
    arguments: Annotated[
        list[str] | None,
        typer.Argument(
            help="Exact numbers (0.1, 1/3, 0x1.8p-3, -inf), in order or as name=value; lists as 1,2,3."
        ),
    ] = None,
    digits: Annotated[int, typer.Option(help=f"Significant digits, 1 to {MAX_DIGITS:,}.")] = DEFAULT_DIGITS,
    binary64: Annotated[
        bool, typer.Option("--binary64", help="Round the arguments to doubles first, as a program would.")
    ] = False,
    max_seconds: Annotated[float | None, typer.Option(help="The budget of processor time.")] = None,
    max_bits: Annotated[int | None, typer.Option(help="The budget of working precision.")] = None,
) -> None:
    """Print one value, correctly rounded."""
    truth = lookup(function)
    parameters = truth.parameters + truth.optional
    ranks = {parameter.name: parameter.rank for parameter in parameters}
    positional: list[object] = []
    named: dict[str, object] = {}
    for word in arguments or []:
        name, equals, text = word.rpartition("=")
        if word.startswith("--"):
            raise InputError(f"no such option: {shown(word)}")
        if equals and (name in named or name not in ranks):
            raise InputError(f"{truth.signature} was given {shown(name)}, which is unknown or repeated")
        if equals:
            named[name] = _argument(text, ranks[name], binary64)
        else:
            rank = parameters[min(len(positional), len(parameters) - 1)].rank
            positional.append(_argument(text, rank, binary64))
    try:
        truth.formula(*positional, **named)
    except TypeError as error:
        raise InputError(str(error)) from None
    with refcalc.budget(seconds=max_seconds, bits=max_bits):
        print(truth(*positional, digits=digits, **named))


def _argument(text: str, rank: int, binary64: bool) -> object:
    """A vector is written 1,2,3 and a matrix 1,2;3,4. Brackets, as in [[1,2],[3,4]], may be added."""
    if rank:
        bare = "".join(text.split()).replace("],[", ";").strip("[]()")
        return [_argument(part, rank - 1, binary64) for part in bare.split(",;"[rank - 1])]
    if not binary64:
        return text
    number = extended(text, "an argument")
    return number if isinstance(number, float) else nearest_binary64(number)
