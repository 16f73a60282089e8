"""Settings for video and speech when the library is called without a config."""

from vigilance.errors import suggest
from vigilance.project import SCHEMAS, Settings, read_yaml


def media_settings(kind: str, given: Settings | None = None) -> Settings:
    """The schema's defaults for `video` or `speech`, overridden by those given."""
    options = read_yaml(SCHEMAS / "media.yaml")[kind]["properties"]
    for name in given or {}:
        if name not in options:
            raise ValueError(f"Unknown {kind} setting '{name}'. {suggest(name, options)}")
    return {name: option["default"] for name, option in options.items()} | (given or {})
