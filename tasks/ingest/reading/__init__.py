"""The one path by which a user's file becomes clean, metric, validated rows."""

from tasks.ingest.reading.job import ReadJob, Staged, StagedSheet, is_input_file, reading_digest
from tasks.ingest.reading.staging import stage_file

__all__ = ["ReadJob", "Staged", "StagedSheet", "is_input_file", "reading_digest", "stage_file"]
