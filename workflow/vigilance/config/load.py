"""From what the user wrote to complete, checked settings."""

from vigilance.config.file import MAX_DEPTH, MAX_VALUES, too_large
from vigilance.config.schema import config_schema, validate, with_defaults
from vigilance.project import DEMO_CONFIG, Settings, read_yaml


def load_config(given: Settings) -> Settings:
    """Each top-level key that the user gives replaces that of config/config.yaml, unmerged."""
    config = read_yaml(DEMO_CONFIG) | given
    _check_size(config)
    validate(config)
    return with_defaults(config, config_schema())


def _check_size(config: Settings) -> None:
    """YAML aliases can make a small file endless or huge."""
    level: list[object] = [config]
    for _ in range(MAX_DEPTH):
        containers = [item for item in level if isinstance(item, dict | list)]
        if not containers:
            return
        if sum(map(len, containers)) > MAX_VALUES:
            break
        level = [v for c in containers for v in (c.values() if isinstance(c, dict) else c)]
    raise too_large()
