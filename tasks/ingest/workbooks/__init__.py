"""Takes a workbook apart into rows of text. The reader runs it as a process of its own."""
