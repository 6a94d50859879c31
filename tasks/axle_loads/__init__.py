"""What heavier axles do to rails and turnouts."""
