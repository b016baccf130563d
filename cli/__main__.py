from kinband.cli import main

main()
