"""The random examples that rules are tried on: scenarios, and plans and lines for them."""
