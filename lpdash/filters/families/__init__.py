"""Every family of filters. A new one needs its module and an entry here."""

from collections.abc import Mapping

from lpdash.filters.families.dfa import DFA
from lpdash.filters.families.fst import FST
from lpdash.filters.families.minimum_revision import CQ, LC, MUSGRAVE, QL
from lpdash.filters.families.rkhs import RKHS
from lpdash.filters.families.truncated import CLF, CN, DAF
from lpdash.filters.settings import Family

# The order is that of the controls, and gives each family its colour: add at the end.
FAMILIES: Mapping[str, Family] = {
    family.name: family for family in (LC, QL, CQ, DAF, MUSGRAVE, CN, FST, RKHS, CLF, DFA)
}
