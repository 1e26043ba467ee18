from socialfair_ui.cli import main

raise SystemExit(main())
