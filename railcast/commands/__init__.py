"""One module a command. Each imports what is heavy only once it runs, so help is quick."""
