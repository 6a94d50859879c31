"""Settings for the state models."""

import tomllib
from functools import cache
from importlib.resources import files
from itertools import combinations
from typing import Literal, Self

from pydantic import Field, PositiveInt, model_validator

from schemas.settings.section import Section

BASELINE = "baseline"
NO_REPAIR = "none"
# The family of every code that none lists.
OTHER = "other"

EntryLaw = Literal["exponential", "normal", "weibull"]
Repair = Literal[
    "none",
    "grinding",
    "weld_repair",
    "fishplates",
    "lubrication",
    "planned_replacement",
    "priority_replacement",
    "immediate_replacement",
]


class DefectFamily(Section):
    """A family of defects to add to the rail graph. A shipped family's name replaces that one."""

    name: str = Field(min_length=1)
    """Its name in the results."""
    codes: tuple[str, ...] = ()
    """Its defect codes."""
    law: EntryLaw = "weibull"
    """The law by which it appears. Rybkin and Bal: exponential for sudden damage, normal for
    fatigue, weibull for wear."""
    share: float = Field(default=0.05, gt=0, le=1)
    """Its weight among the families where the log cannot tell. Assumed."""
    states: tuple[PositiveInt, ...] = Field(min_length=1)
    """Its states, by stage. Number new ones from 36. Families may share only a last state."""
    repairs: tuple[Repair, ...]
    """The repair in each state: grinding, weld_repair, fishplates, lubrication,
    planned_replacement, priority_replacement, immediate_replacement or none."""
    ends_in_limit_state: bool = False
    """Whether its last state stops traffic."""

    @model_validator(mode="after")
    def _is_a_chain(self) -> Self:
        if len(set(self.states)) < len(self.states):
            raise ValueError(f'"{self.name}" lists a state twice. Give each stage its own')
        if len(self.repairs) != len(self.states):
            raise ValueError(f'"{self.name}" needs one of repairs for each of its states')
        if self.repairs[-1] == NO_REPAIR:
            raise ValueError(f'the last state of "{self.name}" needs a repair')
        return self


class Scenario(Section):
    """A maintenance scenario. Each figure multiplies the speed of one kind of work."""

    name: str = Field(min_length=1)
    """Its name in the results."""
    grinding: float = Field(default=1, ge=0.001, le=1000)
    """2 grinds twice as often."""
    weld_repairs: float = Field(default=1, ge=0.001, le=1000)
    """2 halves the wait for a weld repair."""
    replacements: float = Field(default=1, ge=0.001, le=1000)
    """0.5 doubles the wait for every replacement."""
    other_repairs: float = Field(default=1, ge=0.001, le=1000)
    """The same for fishplates and lubrication."""


class RepairDays(Section):
    """Mean days from finding a rail defect to its repair, where restored_on cannot tell."""

    grinding: float = Field(default=90, gt=0)
    """Assumed."""
    weld_repair: float = Field(default=30, gt=0)
    """Assumed."""
    fishplates: float = Field(default=0.25, gt=0)
    """Assumed."""
    lubrication: float = Field(default=30, gt=0)
    """Assumed."""
    planned_replacement: float = Field(default=90, gt=0)
    """Assumed."""
    priority_replacement: float = Field(default=10, gt=0)
    """Assumed."""
    immediate_replacement: float = Field(default=0.125, gt=0)
    """Three hours. No repair is taken to be quicker, since dates cannot show hours. Assumed."""


@cache
def _shipped_families() -> tuple[DefectFamily, ...]:
    text = (files("schemas") / "rail_graph.toml").read_text(encoding="utf-8")
    return tuple(DefectFamily(**family) for family in tomllib.loads(text)["families"])


def _check_shared_states(first: DefectFamily, second: DefectFamily) -> None:
    both = f'"{first.name}" and "{second.name}"'
    for state in set(first.states) & set(second.states):
        if not state == first.states[-1] == second.states[-1]:
            raise ValueError(f"{both} share state {state}, but only a last state can be shared")
        if len(first.states) == len(second.states) == 1:
            raise ValueError(f"{both} are the same edge. Add the codes under [states.codes]")
        if len({(f.repairs[-1], f.ends_in_limit_state) for f in (first, second)}) > 1:
            raise ValueError(
                f"{both} share state {state}. Give both the same last repair and "
                "ends_in_limit_state"
            )


class StateSettings(Section):
    """The families of rail defects, and the rail life cycle."""

    min_defects: int = Field(default=10, ge=3)
    """With fewer logged defects an intensity is borrowed from all rails, or assumed. Assumed."""
    stage_mt: float = Field(default=30, gt=0)
    """Mean Mt for a defect to grow by one stage, where the log cannot tell. Assumed."""
    codes: dict[str, tuple[str, ...]] = Field(default={})
    """More defect codes for a family, such as { shelling = ["227"] }. They override the shipped
    catalogue, which is Rybkin and Bal's."""
    use_shipped_codes: bool = True
    """Set it to false if your codes look like the shipped ones, such as 40 or 11.2, and mean
    something else. Only your own are then known."""
    harmless: tuple[str, ...] | None = None
    """The families that cannot break a rail. Unset: the shipped ones that never reach a limit
    state in Rybkin and Bal's graph, which are shelling, spalling, corrugation and head_crushing."""
    renewal_families: tuple[str, ...] | None = None
    """The families that count towards renewal.limit_per_km. Unset: all but those that grinding
    removes. A defect with no code always counts."""
    repair_days: RepairDays = RepairDays()
    families: tuple[DefectFamily, ...] = ()
    scenarios: tuple[Scenario, ...] = (
        Scenario(name="grinding twice as often", grinding=2),
        Scenario(name="replacement twice as slow", replacements=0.5),
    )
    """Maintenance scenarios to set beside the baseline. Your own replace these two."""

    def all_families(self) -> tuple[DefectFamily, ...]:
        """The shipped families, with the user's own laid over them."""
        return tuple({f.name: f for f in (*_shipped_families(), *self.families)}.values())

    def can_break(self, family: DefectFamily) -> bool:
        if self.harmless is not None:
            return family.name not in self.harmless
        return family.ends_in_limit_state or family not in _shipped_families()

    def counts_for_renewal(self, family: DefectFamily) -> bool:
        if self.renewal_families is not None:
            return family.name in self.renewal_families
        return "grinding" not in family.repairs

    @model_validator(mode="after")
    def _is_one_graph(self) -> Self:
        families = self.all_families()
        for first, second in combinations(families, 2):
            _check_shared_states(first, second)
        names = [family.name for family in families]
        for key in ("codes", "harmless", "renewal_families"):
            if unknown := sorted(set(getattr(self, key) or ()) - set(names)):
                raise ValueError(f'{key} names no family "{unknown[0]}". Use: {", ".join(names)}')
        if OTHER in (self.harmless or ()):
            raise ValueError(
                f'"{OTHER}" holds every unknown code, so it cannot be harmless. Give the harmless '
                "codes a family under [states.codes]"
            )
        return self

    @model_validator(mode="after")
    def _names_differ(self) -> Self:
        scenarios = [BASELINE, *(scenario.name for scenario in self.scenarios)]
        for names in (scenarios, [family.name for family in self.families]):
            if repeated := [name for name in names if names.count(name) > 1]:
                raise ValueError(f'the name "{repeated[0]}" is taken. Choose another')
        return self


class DeviceSettings(Section):
    """Redundant devices."""

    target_unavailability: float = Field(default=1e-3, ge=1e-12, le=0.5)
    """Share of time that a device may be down, with its channel failures hidden until the next
    test. Assumed."""
    repair_hours: float = Field(default=4, gt=0)
    """Mean time to repair a part whose line has no repair_hours. Assumed."""
