"""Takes a workbook apart into rows of text. tasks.reading runs it as a process of its own."""
