"""Writes expressions as the formulas of a config. What is used twice, or nested deeply, gets a name."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import count

from ._expression import Binding, Expression

# A formula may be nested 200 deep.
DEEPEST = 40
# A shorter text is repeated rather than named.
SHORTEST_PART = 16


def in_order(roots: list[Expression]) -> Iterator[Expression]:
    """Each node once, after its arguments. A loop in Python makes graphs too deep for recursion."""
    seen: set[int] = set()
    stack = [(root, False) for root in reversed(roots)]
    while stack:
        node, is_ready = stack.pop()
        if is_ready:
            yield node
        elif id(node) not in seen:
            seen.add(id(node))
            stack.append((node, True))
            stack.extend((argument, False) for argument, _ in reversed(node._arguments))


class Formulas:
    def __init__(self, stem: str, taken: Iterable[str] = ()) -> None:
        self.stem, self.taken = stem, set(taken)
        self.parts: dict[str, str] = {}

    @staticmethod
    def inline(root: Expression) -> str:
        """Its text without parts, for a place that has no `where`."""
        formulas = Formulas("\0")
        [text] = formulas.write([root])
        for name, part in reversed(formulas.parts.items()):
            text = text.replace(name, f"({part})")
        return text

    def write(self, roots: list[Expression]) -> list[str]:
        """The text of each root. It may use the names in `parts`."""
        nodes = list(in_order(roots))
        self.taken.update(node._pattern for node in nodes if not node._arguments)
        slots = [slot for node in nodes for slot in node._arguments]
        uses = Counter(id(node) for node in [*roots, *(argument for argument, _ in slots)])
        needs_a_name = {id(argument) for argument, least in slots if least == Binding.NAME}
        names = (name for k in count(1) if (name := f"{self.stem}{k}") not in self.taken | self.parts.keys())

        # For each node: its text, how tightly that binds, and how deeply it is nested.
        written: dict[int, tuple[str, int, int]] = {}
        for node in nodes:
            texts, depth = [], 0
            for argument, least in node._arguments:
                is_shared = uses[id(argument)] > 1
                text, binding, own_depth = (written.get if is_shared else written.pop)(id(argument))  # type: ignore[misc]
                texts.append(f"({text})" if binding < least else text)
                continues = binding == least == node._binding
                depth = max(depth, own_depth + (not continues))
            text, binding = node._pattern.format(*texts), node._binding
            is_worth_a_name = depth > DEEPEST or (uses[id(node)] > 1 and len(text) >= SHORTEST_PART)
            if binding < Binding.NAME and (is_worth_a_name or id(node) in needs_a_name):
                name = next(names)
                # Only a number can be named, so a condition is kept as 1 or 0.
                is_condition = binding <= Binding.COMPARISON
                self.parts[name] = f"if({text}, 1, 0)" if is_condition else text
                text, binding = (f"{name} > 0", Binding.COMPARISON) if is_condition else (name, Binding.NAME)
                depth = 0
            written[id(node)] = text, binding, depth
        return [written[id(root)][0] for root in roots]
