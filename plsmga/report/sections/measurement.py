"""The judgement of the measurement model, in words."""

from collections.abc import Iterable

from plsmga.findings.measurement import AT_LEAST, Miss, Rule
from plsmga.report.text import in_words, number

_NAMES = {
    "loading": "loadings",
    "rho_a": "rho_A",
    "rho_c": "rho_C",
    "ave": "AVE",
    "htmt": "HTMT",
    "vif_outer": "Mode B indicators' VIF",
    "vif": "predictors' VIF",
    "weight": "Mode B weights' p",
}


def threshold_text(rule: Rule) -> str:
    sign = ">=" if rule.measure in AT_LEAST else "<=" if rule.measure == "weight" else "<"
    return f"{_NAMES[rule.measure]} {sign} {rule.threshold:g}"


def thresholds_note(rules: Iterable[Rule], *measures: str) -> str:
    own = [threshold_text(rule) for rule in rules if rule.measure in measures]
    return f"† marks a group that misses a rule of thumb: {in_words(own)}." if own else ""


def measurement_text(rules: tuple[Rule, ...], groups: int) -> str:
    def case(rule: Rule, miss: Miss) -> str:
        names = {"htmt": f"{miss.construct} with {miss.other}", "vif": f"{miss.other} -> {miss.construct}"}
        where = f" in group {miss.group}" if groups > 1 else ""
        worst = f"{len(rule.misses)} of {rule.judged}, at worst " if len(rule.misses) > 1 else ""
        value = number(miss.value, 3 if abs(miss.value - rule.threshold) >= 0.0005 else 5)
        subject = names.get(rule.measure, miss.other or miss.construct)
        return f"{threshold_text(rule)} ({worst}{value} for {subject}{where})"

    met = ", ".join(threshold_text(rule) for rule in rules if not rule.misses)
    missed = "; ".join(case(rule, rule.misses[0]) for rule in rules if rule.misses)
    if not missed:
        return f"All rules of thumb are met: {met}."
    return f"Rules of thumb that are missed: {missed}." + (f" Met: {met}." if met else "")
