"""The config's schema: load it, explain a violation, and fill in defaults."""

import math
from copy import deepcopy
from functools import cache
from typing import Any

from jsonschema import Draft202012Validator, ValidationError, validators

from vigilance.errors import InputError, suggest
from vigilance.project import SCHEMAS, Settings, read_yaml

_TYPE_NAMES = {
    "object": "a mapping of keys to values",
    "array": "a list",
    "string": "text",
    "integer": "a whole number",
    "number": "a number",
    "boolean": "true or false",
    "null": "null",
}
_LIMITS = {
    "minimum": "at least {}",
    "maximum": "at most {}",
    "exclusiveMinimum": "above {}",
    "exclusiveMaximum": "below {}",
    "minItems": "a list of {} or more",
    "minProperties": "a mapping with {} or more keys",
    "minLength": "text that is not empty",
    "uniqueItems": "a list without repeats",
}
# JSON Schema would take 2.0 as an integer, and YAML's .nan and .inf as numbers.
_Validator = validators.extend(
    Draft202012Validator,
    type_checker=Draft202012Validator.TYPE_CHECKER.redefine_many(
        {
            "integer": lambda _, value: type(value) is int,
            "number": lambda _, value: type(value) in (int, float) and math.isfinite(value),
        }
    ),
)


def study_names() -> list[str]:
    return sorted(path.stem for path in (SCHEMAS / "studies").glob("*.yaml"))


@cache
def config_schema() -> Settings:
    schema = _inline(read_yaml(SCHEMAS / "config.yaml"))
    dataset = schema["properties"]["datasets"]["additionalProperties"]
    dataset["properties"]["studies"]["properties"] = {
        name: _inline(read_yaml(SCHEMAS / "studies" / f"{name}.yaml")) for name in study_names()
    }
    return schema


def validate(config: Settings) -> None:
    """Raise one error. An unknown key comes first, since a typo also makes a key seem missing."""
    errors = list(_Validator(config_schema()).iter_errors(config))
    if errors:
        error = min(errors, key=lambda found: found.validator != "additionalProperties")
        place = ".".join(map(str, error.absolute_path)) or "top level"
        raise InputError(f"{place}: {_explain(error)}")


def with_defaults(value: Any, schema: Settings) -> Any:
    if isinstance(value, bool) and "enabled" in schema.get("properties", {}):
        value = {"enabled": value}
    if not isinstance(value, dict) or schema.get("as_given"):
        return deepcopy(value)
    known = schema.get("properties", {})
    defaults = {key: option["default"] for key, option in known.items() if "default" in option}
    filled = (schema.get("default") or {}) | value
    return {
        key: with_defaults(item, known.get(key) or schema["additionalProperties"])
        for key, item in (defaults | filled).items()
    }


def _inline(schema: Any) -> Any:
    if not isinstance(schema, dict):
        return deepcopy(schema)
    own = {key: _inline(value) for key, value in schema.items() if key != "$ref"}
    if "$ref" not in schema:
        return own
    file, name = schema["$ref"].split("#")
    return _inline(read_yaml(SCHEMAS / file)[name]) | own


def _explain(error: ValidationError) -> str:
    schema: Any = error.schema
    rule: Any = error.validator_value
    value: Any = error.instance
    if error.validator == "additionalProperties":
        unknown = next(key for key in value if key not in schema["properties"])
        return f"unknown key '{unknown}'. {suggest(unknown, schema['properties'])}"
    if error.validator == "required":
        return f"the key '{next(key for key in rule if key not in value)}' is missing. Add it."
    if error.validator == "enum":
        return f"{value!r} is not allowed. {suggest(value, rule)}"
    if "description" in schema:
        expected = schema["description"]
    elif error.validator == "type":
        kinds = rule if isinstance(rule, list) else [rule]
        expected = " or ".join(_TYPE_NAMES[kind] for kind in kinds)
    else:
        expected = _LIMITS[str(error.validator)].format(rule)
    found = "empty" if value is None else repr(value)[:80]
    hint = " Write {} for the defaults." if value is None and rule == "object" else ""
    return f"must be {expected}, but is {found}.{hint}"
