from interim.cli import main

raise SystemExit(main())
