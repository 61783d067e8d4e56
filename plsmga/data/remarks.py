"""What reading the data has to say."""

from dataclasses import dataclass, field


@dataclass
class Remarks:
    suspect_values: list[str] = field(default_factory=list)  # warnings that the numbers may not be the answers
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
