"""From YAML to frozen, validated objects; every error with its line."""
