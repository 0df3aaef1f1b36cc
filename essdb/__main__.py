from essdb.cli import main

main()
