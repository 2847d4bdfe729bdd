"""The `fcgl` command.

`main` reads the arguments and imports only the module of the chosen command, which keeps start-up
short. Each such module has `main(options)`, which returns an exit code or raises `Error`.
"""
