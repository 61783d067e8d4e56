"""The judgement of the measurement model, in words."""

from collections.abc import Iterable

from plsmga.findings.measurement import AT_LEAST, Miss, Rule, Unjudged
from plsmga.report.text import in_words, number

_NAMES = {
    "loading": "loadings",
    "cronbach_alpha": "Cronbach's alpha",
    "rho_a": "rho_A",
    "rho_c": "rho_C",
    "ave": "AVE",
    "htmt": "HTMT",
    "vif_outer": "Mode B indicators' VIF",
    "vif": "predictors' VIF",
    "weight": "Mode B weights' p",
}
_UNJUDGED = {
    "unstable_weights": "the loadings, rho and AVE of {} where the weights are unstable",
    "single_item": "the reliability of single items ({})",
    "formative": "the convergent validity of Mode B constructs",
    "untested_weights": "their weights, which have no standard errors",
}


def threshold_text(rule: Rule) -> str:
    sign = ">=" if rule.measure in AT_LEAST else "<=" if rule.measure == "weight" else "<"
    return f"{_NAMES[rule.measure]} {sign} {rule.threshold:g}"


def thresholds_note(rules: Iterable[Rule], *measures: str) -> str:
    own = [threshold_text(rule) for rule in rules if rule.measure in measures]
    return f"† marks a group that misses a rule of thumb: {in_words(own)}." if own else ""


def measurement_text(rules: tuple[Rule, ...], unjudged: tuple[Unjudged, ...], groups: int) -> str:
    def case(rule: Rule, miss: Miss) -> str:
        names = {"htmt": f"{miss.construct} with {miss.other}", "vif": f"{miss.other} -> {miss.construct}"}
        where = f" in group {miss.group}" if groups > 1 else ""
        worst = f"{len(rule.misses)} of {rule.judged}, at worst " if len(rule.misses) > 1 else ""
        value = number(miss.value, 3 if abs(miss.value - rule.threshold) >= 0.0005 else 5)
        subject = names.get(rule.measure, miss.other or miss.construct)
        alpha = f", though its Cronbach's alpha is {number(miss.cronbach_alpha, 2)}" if miss.cronbach_alpha else ""
        return f"{threshold_text(rule)} ({worst}{value} for {subject}{where}{alpha})"

    met = ", ".join(threshold_text(rule) for rule in rules if not rule.misses)
    missed = "; ".join(case(rule, rule.misses[0]) for rule in rules if rule.misses)
    left_out = "; ".join(_UNJUDGED[one.reason].format(in_words(one.constructs, 6)) for one in unjudged)
    parts = {
        "Rules of thumb that are missed": missed,
        "Met" if missed else "These rules of thumb are met" if unjudged else "All rules of thumb are met": met,
        "Not judged": left_out,
    }
    return " ".join(f"{opening}: {text}." for opening, text in parts.items() if text)
