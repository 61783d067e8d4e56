"""run.json: what is needed to repeat a run."""

import json
import platform
from collections.abc import Mapping
from functools import cache
from importlib.metadata import version
from typing import Any

import plsmga
from plsmga.spec.load import LoadedSpec
from plsmga.store.names import FORMAT


@cache
def record_header() -> Mapping[str, Any]:
    libraries = {name: version(name) for name in ("numpy", "scipy", "pandas")}
    versions = {"plsmga": plsmga.__version__, "python": platform.python_version(), **libraries}
    return {"format": FORMAT, "versions": versions}


def spec_record(loaded: LoadedSpec, digests: Mapping[str, str]) -> dict[str, Any]:
    unused = "data" if loaded.spec.simulation else "simulation"
    spec = loaded.spec.model_dump(mode="json", exclude={unused})
    spec["confidence_set"]["interval"] = loaded.spec.confidence_set_interval
    inputs = {**({str(loaded.path): loaded.sha256} if loaded.path else {}), **digests}
    listed = [{"path": path, "sha256": digest} for path, digest in inputs.items()]
    return {**record_header(), "spec": spec, "seed": loaded.spec.seed, "inputs": listed}


def record_bytes(record: Mapping[str, Any]) -> bytes:
    return (json.dumps(record, indent=2, ensure_ascii=False) + "\n").encode(errors="backslashreplace")
