"""The built-in constraints and strategies. They load as any other plugin does."""
