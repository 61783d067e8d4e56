"""Plans and executes what the registry's analyses need. It knows no analysis by name."""
