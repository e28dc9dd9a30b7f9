"""The jobs behind the commands and the app: the order of steps and the guards, with no printing."""
