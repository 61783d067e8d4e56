"""The columns that are read only for data.profile. No guess about a file rests on them, so they change no result."""

from plsmga.spec.schema import Spec


def profile_only(spec: Spec) -> frozenset[str]:
    without_profile = spec.model_copy(update={"data": spec.data.model_copy(update={"profile": ()})})
    return frozenset(spec.data.profile).intersection(spec.columns).difference(without_profile.columns)
