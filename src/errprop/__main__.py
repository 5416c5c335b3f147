from errprop.cli import main

raise SystemExit(main())
