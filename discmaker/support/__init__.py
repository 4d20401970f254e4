"""What every layer needs of the machine: files, worker processes, the compiler."""
