"""Every method, by the name that `estimate`, `method` and `compare` know it by."""

import functools
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from errprop.engine import limits
from errprop.engine.methods.analysed import Analysed
from errprop.engine.methods.bounds import worst_case
from errprop.engine.methods.estimates import Explained
from errprop.engine.methods.exact.method import exact
from errprop.engine.methods.rode import rode
from errprop.engine.methods.taylor import published
from errprop.engine.methods.taylor.moments import taylor


@dataclass(frozen=True)
class Method:
    """`run` may raise NotApplicableError."""

    title: str
    run: Callable[[Analysed], Explained]
    in_all: bool = True  # whether compare="all" shows it

    @property
    def phrase(self) -> str:
        """The title, for the middle of a sentence."""
        proper = self.title.startswith(("Winzer", "Rode", "GUM", "Taylor"))
        return self.title if proper else self.title.lower()


METHODS: Mapping[str, Method] = {
    "first-order": Method("First order", lambda a: Explained(a.first_order)),
    "second-order": Method("Second order", lambda a: Explained(a.second_order)),
    "simulation": Method("Simulation", lambda a: Explained(a.simulated.estimate)),
    "exact": Method("Exact moments", exact),
    **{
        f"taylor-{order}": Method(f"Taylor order {order}", functools.partial(taylor, order=order), order <= 4)
        for order in range(3, limits.TAYLOR_ORDER + 1)
    },
    "gum-higher-order": Method("GUM higher order", published.gum_higher_order),
    "winzer-second-order": Method("Winzer second order", published.winzer_second_order),
    "winzer-fourth-order": Method("Winzer fourth order", published.winzer_fourth_order),
    "rode": Method("Rode's rules", rode),
    "worst-case": Method("Worst case", worst_case),
}
BASIC = ("first-order", "second-order", "simulation")
