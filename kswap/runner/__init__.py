"""Config -> planned runs -> executor -> result folder."""
