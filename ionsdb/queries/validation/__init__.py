"""Hold every model and set against measured series. It may call the commands below it."""
