"""A command's help, with the options that all commands share in groups."""

import click

from algrel.limits import Budgets

_GROUPS = {
    "Probabilities": "p probability_sheet mission_time",
    "For a network": "source target terminals any_target failing_nodes perfect_links max_hops "
    "directed undirected merge_links flow node_names",
    "For a table": "holds columns lines sheet layout first_node join",
    "For a fault tree": "top more phase no_common_causes histograms",
    "For an ideal": "ideal kind",
    "Budgets of work": " ".join(f"max_{name}" for name in Budgets._fields),
}
_GROUP_OF = {name: title for title, names in _GROUPS.items() for name in names.split()}


class InGroups(click.Command):
    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {title: [] for title in ("Options", *_GROUPS)}
        for option in self.get_params(ctx):
            if record := option.get_help_record(ctx):
                sections[_GROUP_OF.get(option.name or "", "Options")].append(record)
        for title, records in sections.items():
            if records:
                with formatter.section(title):
                    formatter.write_dl(records)
