"""What must hold for any rule, and for any combination of rules. `results` lists it in short."""
