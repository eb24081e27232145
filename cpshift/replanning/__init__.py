"""A new plan for a changed scenario, close to the old one."""
