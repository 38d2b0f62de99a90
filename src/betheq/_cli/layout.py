"""How a command reads its words, and how its help is laid out."""

from collections import defaultdict
from itertools import takewhile

import click

from .._errors import InputError
from .._reading.numbers import read_point

_SECTIONS = {
    "The chain": "--length --magnons --spin --sl2 --sites --weights --oscillators --algebra --particles",
    "Its deformations": "--inhomogeneities --twist --twist-eigenvalues --delta --open --fields",
    "The state": "--ground --tableau --quantum-numbers --roots --tolerance",
    "What to compute": "--numeric --exact --digits --momentum --strings --spinons --census",
    "The method": "--method --path --extension --split-momentum",
    "Choosing states": "--state --lowest --highest --singular --real-roots --multiplet --levels",
    "The picture": "--kind --size --title --no-title --dpi",
    "Output": "--output --format --all --wide --hbar --hamiltonian",
    "Long jobs": "--workers --scheduler --checkpoint --force",
}
_OTHERS = "Other options"
_LISTS = (
    "--inhomogeneities",
    "--twist-eigenvalues",
    "--fields",
    "--weights",
    "--particles",
    "--roots",
    "-I",
    "--quantum-numbers",
)


class Subcommand(click.Command):
    """Its options come in sections, and its epilog holds one example on each line."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        try:
            return super().parse_args(ctx, _join_lists(args))
        except click.NoSuchOption as error:
            owners = _commands_with(error.option_name, ctx.find_root().command)
            if not owners:
                raise
            message = f"{error.option_name} is an option of {', '.join(owners)}, and not of {self.name}."
            raise click.UsageError(message, ctx) from None

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        records = defaultdict(list)
        for parameter in self.get_params(ctx):
            record = parameter.get_help_record(ctx)
            if isinstance(parameter, click.Option) and record is not None:
                records[_section_of(parameter)].append(record)
        for title in (*_SECTIONS, _OTHERS):
            if records[title]:
                with formatter.section(title):
                    formatter.write_dl(records[title], col_max=24)

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        if self.epilog is not None:
            with formatter.section("Examples"):
                formatter.write("".join(f"  {line}\n" for line in self.epilog.strip().splitlines()))


def _commands_with(option: str, program: click.Command) -> list[str]:
    commands = program.commands if isinstance(program, click.Group) else {}
    return [name for name, command in commands.items() if any(option in own.opts for own in command.params)]


def _section_of(option: click.Option) -> str:
    for title, names in _SECTIONS.items():
        if set(option.opts) & set(names.split()):
            return title
    return _OTHERS


def _join_lists(words: list[str]) -> list[str]:
    """Without quotes, the shell splits `--inhomogeneities -1 0 1`, and 0 1 would pass for rows of the diagram."""
    lists = set(_LISTS)
    if _names_chain_first(words):  # otherwise `--twist 0.3 4 4` is one angle and the particle numbers
        lists.add("--twist")
    joined, rest = [], list(words)
    while rest:
        word = rest.pop(0)
        joined.append(word)
        numbers = list(takewhile(_is_one_number, rest)) if word in lists else []
        if len(numbers) > 1:
            joined.append(",".join(number.rstrip(",") for number in numbers))
            del rest[: len(numbers)]
    return joined


def _names_chain_first(words: list[str]) -> bool:
    starts_with_diagram = bool(words) and not words[0].startswith("-")
    return starts_with_diagram or any(word.startswith(("-L", "--length")) for word in words)


def _is_one_number(word: str) -> bool:
    try:
        read_point(word.rstrip(",").replace("pi", "(1)"), "a word")
    except InputError:
        return False
    return True
