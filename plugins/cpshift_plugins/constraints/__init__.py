"""The built-in features: each is a folder with its `Feature`, its check and its propagators."""
