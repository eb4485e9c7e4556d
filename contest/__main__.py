from contest.cli.main import main

main()
