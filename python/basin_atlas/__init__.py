"""Draw, measure and certify the basins of convergence of iterative methods.

>>> import basin_atlas as ba
>>> result = ba.render(lambda z: z**3 - 1, methods=["newton", "halley"], size=100)
>>> [solution.proof for solution in result.solutions]
['unique', 'unique', 'unique']

`render` draws the basins, `solve` finds every solution in a box, and `trace` follows one start.
`continuation` finds the bifurcations along a parameter. `load` opens stored
output, and `statistics` measures labels from elsewhere.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from . import _native

__version__: str = _native.VERSION

if TYPE_CHECKING:
    from ._api import *  # noqa: F403
else:
    # The commands start from this package too, and should not wait for NumPy.
    def __getattr__(name: str) -> object:
        if name == "__all__" or not name.startswith("_"):
            api = import_module("._api", __name__)
            if name == "__all__" or name in api.__all__:
                return getattr(api, name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__getattr__("__all__"), "__version__"]
