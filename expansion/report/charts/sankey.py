"""A year's energy from fuels and weather, through converters and carriers, to demands and losses."""

from collections import defaultdict

from expansion.report.balance import Part, lesser
from expansion.report.charts.annual import annual_balance
from expansion.report.charts.drawing import Figure, figure, label, look_of, note, nothing
from expansion.report.colours import GREY, INK, PALE, blended, family_colour, family_of
from expansion.report.source import END_USES, Source
from expansion.wording import scale_for

Node = tuple[str, Part]  # its role, and its name
LOSSES: Node = ("end", "losses")

_ROLES = {
    "demand": "{}<br>demand",
    "onward": "{}<br>converted back",
    "again": "{}<br>converted back",
    "sold": "{}, sold",
}


class _Flows(defaultdict[tuple[Node, Node], float]):
    def add(self, start: Node, end: Node, energy: float) -> None:
        if energy < 0:
            start, end = end, start
        self[start, end] += abs(float(energy))


def flows(source: Source, year: int) -> dict[tuple[Node, Node], float]:
    """Without loops: what turns a later carrier back into an earlier one leaves and enters anew.

    What a converter loses, or takes from its surroundings, has no band: these would cross all others.
    """
    row, links = source.years.index(year), _Flows(float)
    kinds = dict(zip(source.technologies, source.kinds, strict=True))
    made: dict[str, dict[str, float]] = defaultdict(dict)
    for carrier in source.carriers:
        balance, hub = annual_balance(source, carrier), ("carrier", carrier)
        for part in balance.given | balance.taken:
            given, taken = (side[part][row] if part in side else 0 for side in (balance.given, balance.taken))
            if not isinstance(part, str):
                links.add(("technology", part), hub, given)
                links.add(hub, LOSSES, taken)
            elif kinds[part] in ("storage", "shift"):
                links.add(("technology", part) if given > taken else LOSSES, hub, given - taken)
            elif kinds[part] == "market":
                links.add(("technology", part), hub, given)
                links.add(hub, ("sold", carrier), taken)
            elif given > 0:
                made[part][carrier] = given
        if carrier != END_USES:
            links.add(hub, ("demand", carrier), balance.demand[row])

    drawn = source.total("input")[row, 0].sum(axis=1)
    for k, name in enumerate(source.technologies):
        node, feed = ("technology", name), str(source["technology_input"][k])
        for carrier, energy in made[name].items():
            links.add(node, ("carrier", carrier), energy)
        if not feed:
            continue
        if feed not in source.carriers:
            links.add(("fuel", feed), node, drawn[k])
        elif all(source.carriers.index(feed) < source.carriers.index(carrier) for carrier in made[name]):
            links.add(("carrier", feed), node, drawn[k])
        else:
            links.add(("carrier", feed), ("onward", feed), drawn[k])
            links.add(("again", feed), node, drawn[k])
    return links


def _thinned(links: dict[tuple[Node, Node], float], source: Source) -> dict[tuple[Node, Node], float]:
    """Lesser technologies are summed by family, unless they draw a carrier: that could close a loop."""
    sizes: dict[str, float] = defaultdict(float)
    fed = {end for start, end in links if start[0] == "carrier"}
    for (start, _), energy in links.items():
        if start[0] == "technology" and isinstance(start[1], str) and start not in fed and energy > 0:
            sizes[start[1]] += energy
    rests = lesser(sizes, source.palette.families)
    merged: dict[Node, Node] = {("technology", name): ("technology", rest) for name, rest in rests.items()}
    thinned = _Flows(float)
    for (start, end), energy in links.items():
        thinned.add(merged.get(start, start), merged.get(end, end), energy)
    return thinned


def sankey(source: Source, year: int) -> Figure:
    every = _thinned(flows(source, year), source)
    floor = 1e-3 * max(every.values(), default=0.0)
    links = {ends: energy for ends, energy in every.items() if energy > floor}
    if not links:
        return nothing("No energy flows.")
    nodes = list(dict.fromkeys(node for ends in links for node in ends))
    leaving, entering = (
        {node: sum(energy for ends, energy in every.items() if ends[side] == node) for node in nodes}
        for side in (0, 1)
    )
    scale = scale_for([*leaving.values(), *entering.values()], source.per_span("MWh"), digits=3)

    def caption_of(node: Node) -> str:
        sizes = [max(entering[node], leaving[node])]
        if node[0] == "technology" and isinstance(node[1], str) and entering[node] > floor:
            sizes = [entering[node], leaving[node]]
        return f"{_name(node)}: " + " \N{RIGHTWARDS ARROW} ".join(map(scale.number, sizes))

    colours = {node: _colour(node, source) for node in nodes}
    tints = [
        PALE if end == LOSSES else colours[end if start[0] == "carrier" else start] for start, end in links
    ]
    trace = {
        "type": "sankey",
        "valueformat": f",.{scale.decimals + 1}f",
        "valuesuffix": f" {scale.unit}",
        "textfont": {"size": 12, "color": INK},
        "node": {
            "label": [caption_of(node) for node in nodes],
            "color": list(colours.values()),
            "pad": 22,
            "thickness": 14,
            "line": {"width": 0},
        },
        "link": {
            "source": [nodes.index(start) for start, _ in links],
            "target": [nodes.index(end) for _, end in links],
            "value": [energy / scale.factor for energy in links.values()],
            "color": [blended(GREY if tint == INK else tint, 0.4) for tint in tints],
        },
    }
    caption = note(f"Energy in {year} ({scale.unit})", x=0, y=1, xanchor="left", yanchor="bottom", yshift=8)
    height = min(max(360, 200 + 18 * len(nodes)), 1100)
    return figure([trace], height, annotations=[caption], margin={"l": 8, "r": 8, "t": 36, "b": 20})


def _name(node: Node) -> str:
    role, name = node
    return "end uses" if name == END_USES else _ROLES.get(role, "{}").format(label(name))


def _colour(node: Node, source: Source) -> str:
    role, name = node
    if role == "technology" or not isinstance(name, str):
        return look_of(name, source.palette).colour
    if role in ("fuel", "again"):
        return family_colour(family_of(name))
    return PALE if node == LOSSES else INK
