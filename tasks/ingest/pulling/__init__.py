"""Fetches rows and files from beyond the inbox. They are then read and loaded like any file."""
