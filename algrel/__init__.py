"""Exact reliability of multi-state coherent systems through monomial ideals.

>>> import algrel as ar
>>> ar.examples.double_bridge().reliability("9/10")
Fraction(24940791, 25000000)
"""

from importlib import import_module
from typing import TYPE_CHECKING

from algrel.errors import AlgrelError, AlgrelWarning, LimitError
from algrel.limits import limits
from algrel.moved import forward_moved_modules as _forward_moved_modules

_forward_moved_modules()

__version__ = "0.2.0"

# Everything else is imported when it is first used, so that the command starts at once.
_HOMES = {
    "algebra.cones": ["Cone"],
    "algebra.ideal": ["Depolarization", "MonomialIdeal"],
    "analysis.simultaneous": ["simultaneous_cuts"],
    "algebra.numerator": ["HilbertNumerator"],
    "algebra.resolutions.pivot_tree": ["MayerVietorisTree"],
    "algebra.resolutions.resolution": ["Resolution"],
    "analysis.comparison": ["Comparison", "compare", "required_reliability"],
    "analysis.demand": ["Adequacy", "expected_performance"],
    "analysis.time.repair": ["availability", "failure_frequency", "mean_down_time", "mean_up_time"],
    "probability.chains": ["Chain", "markov", "repairable"],
    "analysis.dependence": ["dependent_bounds", "dependent_reliability"],
    "analysis.enclosure": ["Enclosure", "enclose"],
    "display.progress": ["progress"],
    "analysis.formula": ["formula"],
    "formulas.formula": ["Formula"],
    "models.family": ["Family"],
    "models.strips": ["strip"],
    "models.automata": ["automaton"],
    "models.lattices": ["lattice"],
    "models.windows": ["sliding_window"],
    "analysis.design.assignment": ["best_assignment"],
    "formats.designs": ["optimize", "tradeoff"],
    "analysis.design.options": ["Option", "Redundancy", "option", "redundancy"],
    "analysis.design.result": ["Design"],
    "analysis.expansion": ["expansion"],
    "analysis.importance": ["importance"],
    "analysis.imprecise": ["reliability_range"],
    "analysis.time.lifetimes": ["hazard", "reliability_over_time"],
    "analysis.time.mttf": ["mttf"],
    "analysis.time.missions": ["phased"],
    "analysis.time.blame": ["barlow_proschan"],
    "analysis.joint_importance": ["joint_importance"],
    "probability.laws": ["Lifetime", "exponential", "standby", "weibull"],
    "analysis.polynomial": ["ReliabilityPolynomial", "polynomial"],
    "analysis.signature": ["signature", "survival_signature"],
    "analysis.verification": ["Verification", "verify"],
    "display.derivation": ["Derivation"],
    "display.page.report": ["Report", "report"],
    "display.explanation": ["explain"],
    "formats.demands": ["adequacy"],
    "formats.loading": ["load"],
    "formats.receipts": ["Receipt", "receipt"],
    "formats.saving": ["save"],
    "models.composition": ["and_gate", "at_least_gate", "component", "or_gate", "total"],
    "models.families": [
        "consecutive_k_out_of_n",
        "generalized_k_out_of_n",
        "k_out_of_n",
        "parallel",
        "series",
        "weighted_k_out_of_n",
    ],
    "models.functions": ["from_structure_function"],
    "models.networks": ["edge_ideal", "flow_network", "network"],
    "probability.entries": ["failing", "pmf", "tails", "working"],
    "systems.bounds": ["Bound", "Bounds"],
    "systems.system": ["CoherentSystem", "CutSystem", "PathSystem"],
}
_MODULES = {"examples": "examples", "plot": "display.plot"}

if TYPE_CHECKING:
    from algrel import examples
    from algrel.algebra.cones import Cone
    from algrel.algebra.ideal import Depolarization, MonomialIdeal
    from algrel.algebra.numerator import HilbertNumerator
    from algrel.algebra.resolutions.pivot_tree import MayerVietorisTree
    from algrel.algebra.resolutions.resolution import Resolution
    from algrel.analysis.comparison import Comparison, compare, required_reliability
    from algrel.analysis.demand import Adequacy, expected_performance
    from algrel.analysis.dependence import dependent_bounds, dependent_reliability
    from algrel.analysis.design.assignment import best_assignment
    from algrel.analysis.design.options import Option, Redundancy, option, redundancy
    from algrel.analysis.design.result import Design
    from algrel.analysis.enclosure import Enclosure, enclose
    from algrel.analysis.expansion import expansion
    from algrel.analysis.formula import formula
    from algrel.analysis.importance import importance
    from algrel.analysis.imprecise import reliability_range
    from algrel.analysis.joint_importance import joint_importance
    from algrel.analysis.polynomial import ReliabilityPolynomial, polynomial
    from algrel.analysis.signature import signature, survival_signature
    from algrel.analysis.simultaneous import simultaneous_cuts
    from algrel.analysis.time.blame import barlow_proschan
    from algrel.analysis.time.lifetimes import hazard, reliability_over_time
    from algrel.analysis.time.missions import phased
    from algrel.analysis.time.mttf import mttf
    from algrel.analysis.time.repair import (
        availability,
        failure_frequency,
        mean_down_time,
        mean_up_time,
    )
    from algrel.analysis.verification import Verification, verify
    from algrel.display import plot
    from algrel.display.derivation import Derivation
    from algrel.display.explanation import explain
    from algrel.display.page.report import Report, report
    from algrel.display.progress import progress
    from algrel.formats.demands import adequacy
    from algrel.formats.designs import optimize, tradeoff
    from algrel.formats.loading import load
    from algrel.formats.receipts import Receipt, receipt
    from algrel.formats.saving import save
    from algrel.formulas.formula import Formula
    from algrel.models.automata import automaton
    from algrel.models.composition import and_gate, at_least_gate, component, or_gate, total
    from algrel.models.families import (
        consecutive_k_out_of_n,
        generalized_k_out_of_n,
        k_out_of_n,
        parallel,
        series,
        weighted_k_out_of_n,
    )
    from algrel.models.family import Family
    from algrel.models.functions import from_structure_function
    from algrel.models.lattices import lattice
    from algrel.models.networks import edge_ideal, flow_network, network
    from algrel.models.strips import strip
    from algrel.models.windows import sliding_window
    from algrel.probability.chains import Chain, markov, repairable
    from algrel.probability.entries import failing, pmf, tails, working
    from algrel.probability.laws import Lifetime, exponential, standby, weibull
    from algrel.systems.bounds import Bound, Bounds
    from algrel.systems.system import CoherentSystem, CutSystem, PathSystem
else:

    def __getattr__(name: str) -> object:
        if name in _MODULES:
            return import_module(f"algrel.{_MODULES[name]}")
        for home, names in _HOMES.items():
            if name in names:
                return globals().setdefault(name, getattr(import_module(f"algrel.{home}"), name))
        raise AttributeError(f"module 'algrel' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted([*__all__, "__version__"])


__all__ = [
    "Adequacy",
    "AlgrelError",
    "AlgrelWarning",
    "Bound",
    "Bounds",
    "Chain",
    "CoherentSystem",
    "Comparison",
    "Cone",
    "CutSystem",
    "Depolarization",
    "Derivation",
    "Design",
    "Enclosure",
    "Family",
    "Formula",
    "HilbertNumerator",
    "Lifetime",
    "LimitError",
    "MayerVietorisTree",
    "MonomialIdeal",
    "Option",
    "PathSystem",
    "Receipt",
    "Redundancy",
    "ReliabilityPolynomial",
    "Report",
    "Resolution",
    "Verification",
    "adequacy",
    "and_gate",
    "at_least_gate",
    "automaton",
    "availability",
    "barlow_proschan",
    "best_assignment",
    "compare",
    "component",
    "consecutive_k_out_of_n",
    "dependent_bounds",
    "dependent_reliability",
    "edge_ideal",
    "enclose",
    "examples",
    "expansion",
    "expected_performance",
    "explain",
    "exponential",
    "failing",
    "failure_frequency",
    "flow_network",
    "formula",
    "from_structure_function",
    "generalized_k_out_of_n",
    "hazard",
    "importance",
    "joint_importance",
    "k_out_of_n",
    "lattice",
    "limits",
    "load",
    "markov",
    "mean_down_time",
    "mean_up_time",
    "mttf",
    "network",
    "optimize",
    "option",
    "or_gate",
    "parallel",
    "phased",
    "plot",
    "pmf",
    "polynomial",
    "progress",
    "receipt",
    "redundancy",
    "reliability_over_time",
    "reliability_range",
    "repairable",
    "report",
    "required_reliability",
    "save",
    "series",
    "signature",
    "simultaneous_cuts",
    "sliding_window",
    "standby",
    "strip",
    "survival_signature",
    "tails",
    "total",
    "tradeoff",
    "verify",
    "weibull",
    "weighted_k_out_of_n",
    "working",
]
