from thermovision.cli.main import main

main()
