from mofalr.cli import main

raise SystemExit(main())
