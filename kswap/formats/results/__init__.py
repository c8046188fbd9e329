"""A result on its way out, as a route, JSON or a picture, and a tour on its way back in."""
