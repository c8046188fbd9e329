"""How a tour is stored, built and kicked."""
