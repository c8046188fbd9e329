"""What one-way costs need before the symmetric search can take them."""
