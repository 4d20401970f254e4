from discmaker.cli import main

main()
