"""Places a path model's constructs in layers, leads its arrows between them, and finds room for labels."""

from collections.abc import Sequence
from dataclasses import dataclass
from graphlib import TopologicalSorter
from itertools import pairwise

import numpy as np

from plsmga.arrays import Floats

# A construct, or (path, layer) where a long path passes a layer.
Node = int | tuple[int, int]
MARGIN = 8


@dataclass(frozen=True)
class Layout:
    width: float
    height: float
    centres: Floats  # [construct, x | y]
    edges: list[Floats]  # per path, its corners
    labels: Floats  # [path, x | y]
    crowded: bool  # some labels overlap


def lay_out_graph(paths: Sequence[tuple[int, int]], box: tuple[float, float], label: tuple[float, float]) -> Layout:
    """Lays out constructs numbered from 0. `box` and `label` are the (width, height) of a construct and a label."""
    layers, chains = _layers(paths)
    for zoom in (1, 1.3, 1.7, 2.3, 3):
        layout = _place(layers, chains, box, label, zoom)
        if not layout.crowded:
            break
    return layout


def _layers(paths: Sequence[tuple[int, int]]) -> tuple[list[list[Node]], list[list[Node]]]:
    """The nodes of each layer from top to bottom, and those along each path."""
    depth: dict[int, int] = {}
    predecessors = {j: [source for source, target in paths if target == j] for _, j in paths}
    order = list(TopologicalSorter(predecessors).static_order())
    for j in order:
        depth[j] = 1 + max((depth[source] for source in predecessors.get(j, [])), default=-1)
    for j in (j for j in order if j not in predecessors):
        depth[j] = min(depth[target] for source, target in paths if source == j) - 1
    layers: list[list[Node]] = [[j for j in sorted(depth) if depth[j] == d] for d in range(max(depth.values()) + 1)]
    chains: list[list[Node]] = []
    neighbours: dict[Node, list[Node]] = {}
    for p, (source, target) in enumerate(paths):
        passed = [(p, d) for d in range(depth[source] + 1, depth[target])]
        for node in passed:
            layers[node[1]].append(node)
        chains.append([source, *passed, target])
        for left, right in pairwise(chains[-1]):
            neighbours.setdefault(left, []).append(right)
            neighbours.setdefault(right, []).append(left)
    # Sorting each layer by where its neighbours are removes most crossings.
    for _ in range(4):
        for layer in layers[1:]:
            place = {node: (i + 0.5) / len(nodes) for nodes in layers for i, node in enumerate(nodes)}
            layer.sort(key=lambda node: float(np.mean([place[other] for other in neighbours[node]])))
    return layers, chains


def _place(
    layers: list[list[Node]],
    chains: list[list[Node]],
    box: tuple[float, float],
    label: tuple[float, float],
    zoom: float,
) -> Layout:
    layer_of = {node: d for d, nodes in enumerate(layers) for node in nodes}
    steps = [step for chain in chains for step in pairwise(chain)]
    crossing = np.bincount([layer_of[left] for left, _ in steps])
    slots = [np.array([box[1] + 22 if isinstance(node, int) else label[1] + 10 for node in nodes]) for nodes in layers]
    height = zoom * max(*(heights.sum() for heights in slots), (label[1] + 22) * crossing.max())
    spacings = zoom * np.minimum(label[0] + 18 + 16 * crossing, 260)
    xs = MARGIN + box[0] / 2 + np.cumsum([0, *(spacings + box[0])])
    at = {
        node: np.array([x, MARGIN + height * (1 - (end - slot / 2) / heights.sum())])
        for x, nodes, heights in zip(xs, layers, slots, strict=True)
        for node, slot, end in zip(nodes, heights, heights.cumsum(), strict=True)
    }

    def port(node: Node, other: Node, side: int) -> Floats:
        """Arrows meet a box spread along its side, in the order of their far ends."""
        outward = steps if side > 0 else [(right, left) for left, right in steps]
        others = sorted((far for near, far in outward if near == node), key=lambda far: at[far][1])
        offset = ((others.index(other) + 0.5) / len(others) - 0.5) * box[1] * 0.9
        return np.asarray(at[node] + (side * box[0] / 2, offset))

    edges = [
        np.array([p for left, right in pairwise(chain) for p in (port(left, right, 1), port(right, left, -1))])
        for chain in chains
    ]
    labels, crowded = _place_labels(edges, np.array(label))
    centres = np.array([at[j] for j in sorted(node for node in at if isinstance(node, int))])
    return Layout(xs[-1] + box[0] / 2 + MARGIN, height + 2 * MARGIN, centres, edges, labels, crowded)


def _place_labels(edges: list[Floats], size: Floats) -> tuple[Floats, bool]:
    """Each label goes on its own arrow, where it hits no other label and stays clearest of other arrows."""
    along = np.linspace(0, 1, 41)[:, None]
    points = [np.concatenate([a + along * (b - a) for a, b in pairwise(edge)]) for edge in edges]
    owners, everywhere = np.repeat(np.arange(len(edges)), list(map(len, points))), np.concatenate(points)
    placed, crowded = np.empty((0, 2)), False
    for p, (edge, arrow) in enumerate(zip(edges, points, strict=True)):
        clear_of_boxes = (arrow[:, 0] > edge[0, 0] + size[0] / 2 + 3) & (arrow[:, 0] < edge[-1, 0] - size[0] / 2 - 12)
        # In the column of a layer that it passes, a long path has a lane to itself.
        corners = edge[1:-1, 0]
        spots = arrow[clear_of_boxes & (np.abs(arrow[:, :1] - corners) > size[0] / 2).all(axis=1)]
        hits = (np.abs(spots[:, None] - placed) < size + 2).all(axis=2).sum(axis=1)
        # The distance to the nearest other arrow: at 1 it touches the label, and past 2 no reader confuses the two.
        clearance = (np.abs(spots[:, None] - everywhere[owners != p]) / (size / 2)).max(axis=2).min(axis=1, initial=2.2)
        off_centre = np.abs(spots[:, 0] - edge[[0, -1], 0].mean()) / (edge[-1, 0] - edge[0, 0])
        best = np.argmin(100 * hits - 5 * clearance + off_centre)
        placed, crowded = np.vstack([placed, spots[best]]), crowded or bool(hits[best])
    return placed, crowded
